"""Protests."""

from sqlmodel import Session, col, select

from qsojudge_api.protests import Protest, ProtestRecord
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event
from qsojudge_scoring.store.tables import ProtestRow


def protests_of(session: Session, contest: str) -> list[Protest]:
    rows = session.exec(
        select(ProtestRow.protest).where(ProtestRow.contest == contest).order_by(col(ProtestRow.number))
    )
    return [Protest.model_validate_json(each) for each in rows]


def protest_records(session: Session, contest: str) -> list[ProtestRecord]:
    return [ProtestRecord.model_validate(dict(each)) for each in protests_of(session, contest)]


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
