"""A change that is only being considered goes through the same services as a real one, under a name of its own."""

import uuid
from datetime import timedelta

from fastapi import APIRouter
from pydantic import BaseModel
from sqlmodel import Session, col, delete

from qsojudge_api.rulings import Change, PreviewTicket
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import Event, now
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import parse_rules
from qsojudge_domain.rulings import Ruling
from qsojudge_ingest import store
from qsojudge_ingest.contests import checked_rules
from qsojudge_ingest.rulings import drafted
from qsojudge_ingest.tables import ContestRow, PreviewRow, RulingRow

router = APIRouter(tags=["rulings"])


class _Checked(BaseModel):
    ruling: Ruling | None
    withdraw: int | None
    rules: str | None


@router.post("/v1/contests/{id}/preview")
def preview_change(contest: ContestId, change: Change, runtime: Running, caller: WhoCalls) -> PreviewTicket:
    """Whose scores and places a ruling, its withdrawal, or new rules would move. Nothing is changed."""
    with runtime.database.read() as session:
        row = store.contest_row(session, contest)
        if change.withdraw and not session.get(RulingRow, (contest, change.withdraw)):
            raise not_found("ruling", change.withdraw)
        checked = _Checked(
            ruling=drafted(session, row, change.ruling, caller) if change.ruling else None,
            withdraw=change.withdraw,
            rules=None if change.rules is None else checked_rules(change.rules, contest).source,
        )
    preview = uuid.uuid4().hex
    with runtime.database.write() as session:
        session.exec(delete(PreviewRow).where(col(PreviewRow.made_at) < now() - timedelta(days=1)))
        session.add(PreviewRow(id=preview, made_at=now(), change=checked.model_dump_json()))
        runtime.outbox.add(
            session, Event(type="preview.requested", contest=contest, revision=row.revision, data={"preview": preview})
        )
    return PreviewTicket(preview=preview)


def with_the_change(session: Session, row: ContestRow, preview: str) -> Contest:
    change = _Checked.model_validate_json(session.get_one(PreviewRow, preview).change)
    rulings = [each for each in store.rulings_in_force(session, row.id) if each.id != change.withdraw]
    rules = parse_rules(change.rules) if change.rules else None
    return store.loaded(session, row, rules=rules, rulings=[*rulings, *([change.ruling] if change.ruling else [])])[0]
