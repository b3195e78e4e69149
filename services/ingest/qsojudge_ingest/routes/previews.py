"""Previews of a ruling or of new rules."""

import uuid
from datetime import timedelta

from fastapi import APIRouter
from sqlmodel import col, delete

from qsojudge_api.rulings import Change, PreviewTicket
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import Event, now
from qsojudge_ingest.contests import checked_rules
from qsojudge_ingest.previews import CheckedChange
from qsojudge_ingest.rulings import all_drafted
from qsojudge_ingest.store.contests import contest_row
from qsojudge_ingest.store.tables import PreviewRow, RulingRow

router = APIRouter(tags=["rulings"])


@router.post("/v1/contests/{id}/preview")
def preview_change(
    contest: ContestId, change: Change, runtime: Running, caller: WhoCalls, language: RequestLanguage
) -> PreviewTicket:
    """Whose scores and places a ruling, its withdrawal, or new rules would move. Nothing is changed."""
    with runtime.database.read() as session:
        row = contest_row(session, contest)
        if change.withdraw and not session.get(RulingRow, (contest, change.withdraw)):
            raise not_found("ruling", change.withdraw)
        decisions = [*([change.ruling] if change.ruling else []), *(change.lines.decisions() if change.lines else [])]
        checked = CheckedChange(
            rulings=all_drafted(session, row, decisions, caller),
            withdraw=change.withdraw,
            rules=None if change.rules is None else checked_rules(change.rules, contest, language).source,
        )
    preview = uuid.uuid4().hex
    with runtime.database.write() as session:
        session.exec(delete(PreviewRow).where(col(PreviewRow.made_at) < now() - timedelta(days=1)))
        session.add(PreviewRow(id=preview, contest=contest, made_at=now(), change=checked.model_dump_json()))
        runtime.outbox.add(
            session, Event(type="preview.requested", contest=contest, revision=row.revision, data={"preview": preview})
        )
    return PreviewTicket(preview=preview)
