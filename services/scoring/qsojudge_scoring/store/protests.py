"""Protests."""

from sqlmodel import Session, col, select

from qsojudge_api.protests import Protest, ProtestRecord
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event
from qsojudge_scoring.core.answers import answering
from qsojudge_scoring.store.outcomes import latest_outcome
from qsojudge_scoring.store.tables import ProtestRow


def protests_of(session: Session, contest: str) -> list[Protest]:
    rows = session.exec(
        select(ProtestRow.protest).where(ProtestRow.contest == contest).order_by(col(ProtestRow.number))
    )
    return [Protest.model_validate_json(each) for each in rows]


def with_their_rulings(database: Database, contest: str, protests: list[Protest]) -> list[Protest]:
    """As of the latest run."""
    upheld = any(each.state == "upheld" for each in protests)
    rulings = latest_outcome(database, contest)[1].contest.rulings if upheld else []
    return [each.model_copy(update={"rulings": answering(each, rulings)}) for each in protests]


def protest_records(database: Database, contest: str) -> list[ProtestRecord]:
    with database.read() as session:
        protests = protests_of(session, contest)
    return [ProtestRecord.model_validate(dict(each)) for each in with_their_rulings(database, contest, protests)]


def keep_protest(runtime: Runtime, session: Session, contest: str, protest: Protest, caller: Caller) -> Protest:
    session.merge(
        ProtestRow(
            contest=contest,
            number=protest.id,
            protester=protest.by,
            state=protest.state,
            protest=protest.model_dump_json(),
        )
    )
    event = Event(
        type="protest.filed" if protest.state == "open" else "protest.decided", contest=contest, actor=caller.name
    )
    event.data = {
        "protest": protest.id,
        "call": protest.call,
        "by": protest.by,
        "state": protest.state,
        "reason": protest.decision,
    }
    runtime.outbox.add(session, event)
    return protest
