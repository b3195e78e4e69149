"""Judges' rulings. None is ever deleted: one that is withdrawn only stops counting."""

from pydantic import JsonValue
from sqlmodel import Session, col, func, select

from qsojudge_api.rulings import Withdrawal
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_domain.rulings import Ruling
from qsojudge_ingest.store.contests import changed
from qsojudge_ingest.store.tables import ContestRow, MarkRow, RulingRow


def ruling_of(row: RulingRow) -> Ruling:
    """Under the call that its entry has now."""
    return Ruling.model_validate_json(row.ruling).model_copy(update={"call": row.call})


def rulings_in_force(session: Session, contest: str) -> list[Ruling]:
    query = select(RulingRow).where(RulingRow.contest == contest, col(RulingRow.withdrawal).is_(None))
    return [ruling_of(each) for each in session.exec(query.order_by(col(RulingRow.number)))]


def next_ruling_id(session: Session, row: ContestRow) -> int:
    return (session.exec(select(func.max(RulingRow.number)).where(RulingRow.contest == row.id)).one() or 0) + 1


def keep_ruling(runtime: Runtime, session: Session, row: ContestRow, ruling: Ruling, caller: Caller) -> int:
    session.add(RulingRow(contest=row.id, number=ruling.id, call=ruling.call, ruling=ruling.model_dump_json()))
    said = ruling.model_dump(include={"action", "call", "line", "reason"})
    changed(runtime, session, row, "ruling.changed", caller, change="ruling_made", ruling=ruling.id, **said)
    return ruling.id


def withdraw(
    runtime: Runtime, session: Session, row: ContestRow, number: int, reason: str, caller: Caller
) -> RulingRow:
    stored = session.get(RulingRow, (row.id, number))
    if stored is None:
        raise not_found("ruling", number)
    if stored.withdrawal is None:
        stored.withdrawal = Withdrawal(reason=reason, author=caller.name, made_at=now()).model_dump_json()
        mark = session.exec(select(func.max(MarkRow.number)).filter_by(contest=row.id, ruling=number)).one()
        said: dict[str, JsonValue] = {"ruling": number, "call": stored.call, "reason": reason, "mark": mark}
        changed(runtime, session, row, "ruling.changed", caller, change="ruling_withdrawn", **said)
    return stored
