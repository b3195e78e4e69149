"""What the audio service tells of recordings becomes an input of judging: evidence, flags, and rulings on absent QSOs."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller, ContestId, Number
from qsojudge_chassis.runtime import Running, Runtime, until
from qsojudge_domain.events import Event
from qsojudge_domain.rulings import QsoKey, Ruling
from qsojudge_ingest import rulings, store
from qsojudge_ingest.tables import MarkRow, RecordingReport

router = APIRouter(include_in_schema=False)

_SECONDS_TO_WAIT = 5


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
    row = store.contest_to_change(runtime, session, event.contest)
    report = store.Reported.model_validate(event.data)
    known = session.get(RecordingReport, (row.id, report.call))
    if known is None or store.Reported.model_validate_json(known.report).number < report.number:
        session.merge(RecordingReport(contest=row.id, call=report.call, report=report.model_dump_json()))
        store.changed(
            runtime, session, row, "entry.changed", Caller(name="audio"), change="recording_reported", call=report.call
        )


def take_mark(runtime: Runtime, session: Session, event: Event) -> None:
    """The highest number on a QSO holds, in whatever order the marks come."""
    row, mark = store.contest_to_change(runtime, session, event.contest), _Decided.model_validate(event.data)
    judge, key = Caller(role="judge", name=event.actor or ""), mark.qso.model_dump_json()
    if session.get(MarkRow, (row.id, mark.number)):
        return
    query = select(MarkRow).filter_by(contest=row.id, call=mark.call, qso=key).order_by(col(MarkRow.number).desc())
    latest = session.exec(query).first()
    session.add(new := MarkRow(contest=row.id, number=mark.number, call=mark.call, qso=key))
    if latest and latest.number > mark.number:
        return
    in_force = {each.id for each in store.rulings_in_force(session, row.id)}
    struck = latest.ruling if latest and latest.ruling in in_force else None
    if mark.absent and (struck or mark.mark == "absent" or latest is None):
        new.ruling = struck or rulings.keep(
            runtime, session, row, _strike(mark, judge, event.at, rulings.next_id(session, row)), judge
        )
    elif struck and not mark.absent:
        rulings.withdraw(
            runtime, session, row, struck, mark.reason or "Отметка изменена (the mark was changed).", judge
        )


def _strike(mark: _Decided, judge: Caller, made_at: datetime, number: int) -> Ruling:
    given = {name: getattr(mark, name) for name in ("call", "line", "part", "qso", "reason")}
    return Ruling(**given, action="strike", id=number, author=judge.name, made_at=made_at)


@router.get("/internal/contests/{id}/marks/{number}")
async def await_mark(contest: ContestId, number: Number, runtime: Running) -> bool:
    """Lets the gateway answer a mark only when `?wait=` on the results would cover it."""

    def has_come() -> bool:
        with runtime.database.read() as session:
            return session.get(MarkRow, (contest, number)) is not None

    return await until(has_come, _SECONDS_TO_WAIT if runtime.bus.connected else 0)
