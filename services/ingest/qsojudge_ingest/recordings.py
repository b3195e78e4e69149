"""What the audio service tells of recordings becomes an input of judging: evidence, flags, and rulings on absent QSOs."""

from datetime import datetime

from pydantic import BaseModel
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event
from qsojudge_domain.rulings import QsoKey, Ruling
from qsojudge_ingest.rulings import with_its_context
from qsojudge_ingest.store.contests import changed, contest_to_change
from qsojudge_ingest.store.recordings import Reported
from qsojudge_ingest.store.rulings import keep_ruling, next_ruling_id, rulings_in_force, withdraw
from qsojudge_ingest.store.tables import MarkRow, RecordingReport


class _Decided(BaseModel):
    call: str
    number: int
    line: int
    part: str | None
    qso: QsoKey
    mark: str
    absent: bool
    reason: str | None


def take_report(runtime: Runtime, session: Session, event: Event) -> None:
    row = contest_to_change(runtime, session, event.contest)
    report = Reported.model_validate(event.data)
    known = session.get(RecordingReport, (row.id, report.call))
    if known is None or Reported.model_validate_json(known.report).number < report.number:
        session.merge(RecordingReport(contest=row.id, call=report.call, report=report.model_dump_json()))
        changed(
            runtime, session, row, "entry.changed", Caller(name="audio"), change="recording_reported", call=report.call
        )


def take_mark(runtime: Runtime, session: Session, event: Event) -> None:
    """The highest number on a QSO holds, in whatever order the marks come."""
    row, mark = contest_to_change(runtime, session, event.contest), _Decided.model_validate(event.data)
    judge, key = Caller(role="judge", name=event.actor or ""), mark.qso.model_dump_json()
    if session.get(MarkRow, (row.id, mark.number)):
        return
    query = select(MarkRow).filter_by(contest=row.id, call=mark.call, qso=key).order_by(col(MarkRow.number).desc())
    latest = session.exec(query).first()
    session.add(new := MarkRow(contest=row.id, number=mark.number, call=mark.call, qso=key))
    if latest and latest.number > mark.number:
        return
    in_force = {each.id for each in rulings_in_force(session, row.id)}
    struck = latest.ruling if latest and latest.ruling in in_force else None
    if mark.absent and (struck or mark.mark == "absent" or latest is None):
        strike = _strike(mark, judge, event.at, next_ruling_id(session, row))
        new.ruling = struck or keep_ruling(runtime, session, row, with_its_context(session, row, strike), judge)
    elif struck and not mark.absent:
        withdraw(runtime, session, row, struck, mark.reason or "Отметка изменена (the mark was changed).", judge)


def _strike(mark: _Decided, judge: Caller, made_at: datetime, number: int) -> Ruling:
    given = {name: getattr(mark, name) for name in ("call", "line", "part", "qso", "reason")}
    return Ruling(**given, action="strike", id=number, author=judge.name, made_at=made_at)
