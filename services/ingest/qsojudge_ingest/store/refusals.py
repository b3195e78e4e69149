"""The stations whose log came and could not be read."""

from sqlmodel import Session, func, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.phases import INTAKE_PHASES
from qsojudge_domain.text import Text
from qsojudge_ingest.store.contests import changed, phase_of, rules_of
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.tables import ContestRow, RefusedLog

MOST_NOTED = 200


def note_refusal(runtime: Runtime, session: Session, row: ContestRow, call: str, cause: Text, caller: Caller) -> None:
    """Once for a station with no log. It changes words and a flag, and no result."""
    if not caller.judges and phase_of(row, rules_of(session, row)) not in INTAKE_PHASES:
        return
    noted = session.exec(select(func.count()).select_from(RefusedLog).filter_by(contest=row.id)).one()
    if noted < MOST_NOTED and not (
        session.get(RefusedLog, (row.id, call)) or submissions_of(session, row.id, call, "current")
    ):
        session.add(RefusedLog(contest=row.id, call=call, cause_en=cause.en, cause_ru=cause.ru))
        changed(runtime, session, row, "contest.changed", caller, change="log_refused", call=call)


def refusal_causes(session: Session, contest: str) -> dict[str, Text]:
    return {
        row.call: Text(row.cause_en, row.cause_ru)
        for row in session.exec(select(RefusedLog).filter_by(contest=contest))
    }
