"""The judges' marks. Only a judge's `absent` takes points away; the machine never does."""

from fastapi import APIRouter

from qsojudge_api.pages import Page
from qsojudge_api.recordings import MadeMark, Mark, NewMark
from qsojudge_audio.marks import decided_event
from qsojudge_audio.store.entries import RecordedEntry
from qsojudge_audio.store.tables import MarkRow
from qsojudge_chassis.callers import ContestId, EntryCall, WhoCalls
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import now
from qsojudge_domain.text import Text

router = APIRouter(tags=["listening"])


_NO_EVIDENCE = Text(
    "`evidence` must be the committee's own recording of {call}.",
    "В поле `evidence` нужна запись работы {call}, сделанная судьями.",
)


@router.post("/v1/contests/{id}/entries/{call}/marks", status_code=201)
def mark_qso(contest: ContestId, call: EntryCall, new: NewMark, runtime: Running, caller: WhoCalls) -> MadeMark:
    """Say what the recording shows of a QSO. `absent` strikes it by a ruling, which a later mark withdraws."""
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        entry = RecordedEntry.of(session, contest, call)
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
        runtime.outbox.add(session, decided_event(row, qso, standing))
        entry.report(runtime)
        return MadeMark.model_validate(
            row.model_dump() | {"line": qso.line, "standing": standing, "counts": entry.counts()}
        )


@router.get("/v1/contests/{id}/entries/{call}/marks")
def list_marks(contest: ContestId, call: EntryCall, runtime: Running, paging: Paging) -> Page[Mark]:
    """Every mark that was made, oldest first."""
    with runtime.database.read() as session:
        entry = RecordedEntry.of(session, contest, call)
        lines = {qso.key.model_dump_json(): qso.line for qso in entry.logbook.qsos}
        return paging.of(
            [Mark.model_validate(row.model_dump() | {"line": lines.get(row.qso)}) for row in entry.mark_rows()]
        )
