"""The judges' marks. Only a judge's `absent` takes points away; the machine never does."""

from fastapi import APIRouter
from sqlmodel import Session

from qsojudge_api.pages import Page
from qsojudge_api.recordings import MadeMark, Mark, MarkKind, NewMark
from qsojudge_audio import store
from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.store import Recorded
from qsojudge_audio.tables import MarkRow
from qsojudge_chassis.callers import ContestId, EntryCall, WhoCalls
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain.events import Event, now
from qsojudge_domain.text import Text

router = APIRouter(tags=["listening"])

_ABSENT = "Нет на аудиозаписи (not on the recording)."
_NO_EVIDENCE = Text(
    "`evidence` must be the committee's own recording of {call}.",
    "В поле `evidence` нужна запись работы {call}, сделанная судьями.",
)


def _decided(row: MarkRow, qso: LoggedQso, standing: list[MarkKind]) -> Event:
    absent = "absent" in standing
    note = row.note if row.mark == "absent" or not absent else None  # it may become a public reason
    decided = Event(type="recording.decided", contest=row.contest, actor=row.author, at=row.made_at)
    decided.id = f"mark-{row.id}-{row.made_at.timestamp()}"  # the same when it is sent again
    decided.data = {"call": row.call, "number": row.id, "mark": row.mark, "line": qso.line, "part": qso.part}
    decided.data |= {"qso": qso.key.model_dump(), "absent": absent, "reason": note or (_ABSENT if absent else None)}
    return decided


def follow_withdrawal(runtime: Runtime, session: Session, event: Event) -> None:
    """Once the ruling that an `absent` made is withdrawn, the QSO no longer counts as absent."""
    made = session.get(MarkRow, event.data["mark"]) if event.data.get("mark") else None
    if made is None:
        return
    store.take_turn(runtime.database, session, made.contest)
    entry = Recorded.of(session, made.contest, made.call)
    if all(each.mark == "two_signals" for each in entry.mark_rows() if each.qso == made.qso and each.id > made.id):
        same = made.model_dump(include={"contest", "call", "qso"})
        session.add(
            MarkRow(
                **same,
                mark="present",
                note=None,
                evidence=None,
                evidence_at=None,
                author=event.actor or "",
                made_at=event.at,
            )
        )
        entry.report(runtime)


def latest_decisions(entry: Recorded) -> list[Event]:
    latest = {row.qso: row for row in entry.mark_rows()}
    marked = zip(entry.logbook.qsos, entry.marks(), strict=True)
    return [_decided(row, qso, standing) for qso, standing in marked if (row := latest.get(qso.key.model_dump_json()))]


@router.post("/v1/contests/{id}/entries/{call}/marks", status_code=201)
def mark_qso(contest: ContestId, call: EntryCall, new: NewMark, runtime: Running, caller: WhoCalls) -> MadeMark:
    """Say what the recording shows of a QSO. `absent` strikes it by a ruling, which a later mark withdraws."""
    with runtime.database.write() as session:
        store.take_turn(runtime.database, session, contest)
        entry = Recorded.of(session, contest, call)
        qso = entry.qso(new.line, new.part)
        if new.evidence and not any(
            each.id == new.evidence and each.made_by == "committee" for each in entry.recordings()
        ):
            raise ApiError(422, "no_evidence", _NO_EVIDENCE.fill(call=call))
        given = new.model_dump(exclude={"line", "part"})
        row = MarkRow(
            **given, contest=contest, call=call, qso=qso.key.model_dump_json(), author=caller.name, made_at=now()
        )
        session.add(row)
        session.flush()
        standing = entry.marks()[entry.logbook.qsos.index(qso)]
        runtime.outbox.add(session, _decided(row, qso, standing))
        entry.report(runtime)
        return MadeMark.model_validate(
            row.model_dump() | {"line": qso.line, "standing": standing, "counts": entry.counts()}
        )


@router.get("/v1/contests/{id}/entries/{call}/marks")
def list_marks(contest: ContestId, call: EntryCall, runtime: Running, paging: Paging) -> Page[Mark]:
    """Every mark that was made, oldest first."""
    with runtime.database.read() as session:
        entry = Recorded.of(session, contest, call)
        lines = {qso.key.model_dump_json(): qso.line for qso in entry.logbook.qsos}
        return paging.of(
            [Mark.model_validate(row.model_dump() | {"line": lines.get(row.qso)}) for row in entry.mark_rows()]
        )
