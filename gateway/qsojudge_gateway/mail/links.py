"""Entrants' links: one that is lost, and all of them for a judge."""

import asyncio
from datetime import timedelta

from fastapi import APIRouter, Response
from sqlmodel import select

from qsojudge_api.mail import EntryLink, LostLink
from qsojudge_chassis.callers import ContestId, Ownership
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.mail import Contact
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import now
from qsojudge_domain.text import Text
from qsojudge_gateway.access import access_changed
from qsojudge_gateway.entry_tokens import standing_token
from qsojudge_gateway.guards import Admitted, only
from qsojudge_gateway.limits import SmallBodyRoute
from qsojudge_gateway.mail.accounts import sender_of
from qsojudge_gateway.mail.asking import Asker
from qsojudge_gateway.mail.outbox import add_notice
from qsojudge_gateway.routes import ANYONE, JUDGES
from qsojudge_gateway.tables import Notice
from qsojudge_gateway.upstream import Services

router = APIRouter(prefix="/v1/contests/{id}", tags=["mail"], route_class=SmallBodyRoute)

_MOST_IN_A_DAY, _PAUSE = 3, timedelta(minutes=10)
_MAIL_IS_OFF = Text(
    "This contest sends no letters. Ask the judges for your link.",
    "В этом соревновании письма не рассылаются. Попросите ссылку у судей.",
)


@router.post("/lost-link", status_code=202, response_class=Response, **only(ANYONE))
async def recover_link(
    contest: ContestId, lost: LostLink, runtime: Running, upstream: Services, language: RequestLanguage
) -> None:
    """Send an entry's link to the address in its log: once in 10 minutes, and 3 times a day, at most.

    The answer is the same whether there is an address or not, and whether a letter goes or not.
    """
    call = as_call(lost.call)
    if not (call and (found := await Asker(upstream, contest).contacts(call[:40]))):
        raise not_found("entry", call)

    def ask_for(call: str) -> None:
        with runtime.database.write() as session:
            runtime.database.lock_contest(session, contest)
            if not sender_of(runtime.settings, session, contest):
                raise ApiError(409, "mail_is_off", _MAIL_IS_OFF)
            query = select(Notice.made_at).filter_by(contest=contest, kind="lost_link", call=call)
            today = session.exec(query.where(Notice.made_at > now() - timedelta(days=1))).all()
            if len(today) < _MOST_IN_A_DAY and all(each < now() - _PAUSE for each in today):
                add_notice(runtime, session, contest, "lost_link", f"{call}/{now()}", call, {"language": language})

    await asyncio.to_thread(ask_for, found[0].call)


@router.post("/links", **only(JUDGES))
async def export_links(contest: ContestId, runtime: Running, upstream: Services, caller: Admitted) -> list[EntryLink]:
    """A token for every entry that has a log, to give out by hand. The link is `/contests/{id}/sign-in#` and the token."""
    contacts = await Asker(upstream, contest).contacts()

    def link_of(contact: Contact) -> EntryLink:
        with runtime.database.write() as session:
            entry = Ownership(call=contact.call, owner=contact.entrys_owner)
            token = standing_token(runtime, session, contest, entry, None, caller.name)
        return EntryLink(call=contact.call, address=contact.address, token=token)

    def export() -> list[EntryLink]:
        with runtime.database.write() as session:
            access_changed(runtime, session, contest, caller.name, change="links_exported")
        return [link_of(each) for each in contacts]

    return await asyncio.to_thread(export)
