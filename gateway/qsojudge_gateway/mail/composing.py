"""Writes a letter as it is about to go, from what is true then: whose the entry is, and its address."""

import asyncio
from dataclasses import dataclass

from pydantic import TypeAdapter
from sqlmodel import col, select

from qsojudge_api.editions import EditionInfo
from qsojudge_api.mail import NoticeState
from qsojudge_api.reports import CheckReport
from qsojudge_chassis.callers import Caller, Ownership
from qsojudge_chassis.mail import MAIL, Contact, TakenLetter
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.text import Language, Text
from qsojudge_gateway.entry_tokens import standing_token
from qsojudge_gateway.mail import wording
from qsojudge_gateway.mail.accounts import Sender
from qsojudge_gateway.mail.asking import Asker
from qsojudge_gateway.mail.drafts import Draft
from qsojudge_gateway.mail.outbox import add_notice
from qsojudge_gateway.tables import Notice, Token


class NoLetter(Exception):
    def __init__(self, state: NoticeState) -> None:
        self.state = state


@dataclass(frozen=True)
class Composer:
    runtime: Runtime
    asker: Asker
    sender: Sender
    notice: Notice

    async def draft(self) -> Draft:
        writers = {
            "receipt": self._receipt,
            "link": self._link,
            "lost_link": self._lost_link,
            "replaced": self._replaced,
            "protest": self._protest,
            "report": self._report,
        }
        return await writers[self.notice.kind]()

    async def _receipt(self) -> Draft:
        """It has the links of the entries that the letter began, and of those whose links the letter had."""
        path = f"/internal/contests/{{id}}/letters/{self.notice.about['letter']}"
        taken = TakenLetter.model_validate_json(await self.asker.ask("ingest", path))
        if not (taken.is_answered and taken.letter.sender):
            raise NoLetter("needless")
        owners, language = await asyncio.to_thread(self._quoted_owners), taken.language
        held = [
            each for call in set(owners.values()) for each in await self.asker.contacts(call) if each.owner in owners
        ]
        links = await self._links(list({each.call: each for each in (*taken.claimed, *held)}.values()), language)
        said = wording.receipt(taken.letter, self._home, bool(links), language)
        subject = (
            f"Re: {taken.letter.subject.removeprefix('Re: ')}" if taken.letter.subject else wording.RECEIPT(language)
        )
        title = await self._title(language)
        paragraphs = [title, *said, *links, wording.FOOTER(language, home=self._home)]
        return Draft(taken.letter.sender, title, subject, paragraphs, True, taken.message_id)

    def _quoted_owners(self) -> dict[str | None, str | None]:
        query = select(Token).filter_by(revoked_at=None).where(col(Token.id).in_(self.notice.about["tokens"]))
        with self.runtime.database.read() as session:
            return {each.owner: each.call for each in session.exec(query)}

    async def _link(self) -> Draft:
        contact = await self._contact(submission=self.notice.about["submission"])
        if not contact.owner or self._has_the_receipt(contact, contact):
            raise NoLetter("needless")
        return await self._to(contact, *wording.log_received(contact.call, contact.submission))

    async def _lost_link(self) -> Draft:
        contact = await self._contact(self.notice.call)
        return await self._to(contact.model_copy(update=self.notice.about), *wording.lost_link(contact.call))

    async def _replaced(self) -> Draft:
        """To the address in the earlier log, which may be an impostor's, and so with no link."""
        about = self.notice.about
        old, new = [await self._contact(submission=about[each]) for each in ("replaced", "submission")]
        if self._has_the_receipt(old, new):
            raise NoLetter("needless")
        said = wording.replaced(new.call, old.submission, new.submission, about["new_owner"])
        return await self._to(old.model_copy(update={"owner": None}), *said)

    def _has_the_receipt(self, contact: Contact, file: Contact) -> bool:
        is_the_same = contact.address and contact.address.lower() == (file.answered_at or "").lower()
        return bool(self.notice.about["at_once"] and is_the_same)

    async def _protest(self) -> Draft:
        about, contact = self.notice.about, await self._contact(self.notice.call)
        return await self._to(
            contact, *wording.protest(contact.call, about["protest"], about["state"], about["reason"])
        )

    async def _report(self) -> Draft:
        editions = TypeAdapter(list[EditionInfo]).validate_json(
            await self.asker.ask("scoring", "/v1/contests/{id}/editions")
        )
        edition = max(editions, key=lambda each: each.number, default=None)
        if edition is None or edition.number != self.notice.about["edition"]:
            raise NoLetter("needless")
        if self.notice.call is None:
            await asyncio.to_thread(self._add_reports, await self.asker.contacts(), edition.number)
            raise NoLetter("needless")
        contact = await self._contact(self.notice.call)
        stem, entrant = file_stem(contact.call), Caller(role="entrant", name=contact.call, call=contact.call)
        path, which = (
            f"/v1/contests/{{id}}/entries/{stem}/report",
            {"edition": edition.number, "lang": contact.language},
        )
        facts, text = [
            await self.asker.ask("scoring", path, None, entrant, format=each, **which) for each in ("json", "text")
        ]
        said = wording.report(edition, CheckReport.model_validate_json(facts).entry)
        return await self._to(contact, *said, attachment=(f"{stem}.txt", text.decode()))

    def _add_reports(self, contacts: list[Contact], edition: int) -> None:
        with self.runtime.database.write() as session:
            for each in contacts:
                cause = f"{edition}/{each.call}"
                add_notice(self.runtime, session, self.notice.contest, "report", cause, each.call, self.notice.about)

    async def _contact(self, call: str | None = None, submission: int | None = None) -> Contact:
        if not (found := await self.asker.contacts(call, submission)):
            raise NoLetter("needless")
        return found[0]

    async def _to(
        self, contact: Contact, subject: Text, said: list[Text], attachment: tuple[str, str] | None = None
    ) -> Draft:
        if not contact.address:
            raise NoLetter("no_address")
        language, title = contact.language, await self._title(contact.language)
        links, footer = await self._links([contact], language), wording.FOOTER(language, home=self._home)
        paragraphs = [title, *(each(language) for each in said), *links, footer]
        return Draft(contact.address, title, f"{subject(language)} — {title}", paragraphs, attachment=attachment)

    async def _title(self, language: Language) -> str:
        return (await self.asker.info()).title(language)

    @property
    def _home(self) -> str:
        return f"{self.sender.site_url}/contests/{self.notice.contest}"

    async def _links(self, contacts: list[Contact], language: Language) -> list[str]:
        def token_for(contact: Contact) -> str:
            entry = Ownership(call=contact.call, owner=contact.owner or "")
            with self.runtime.database.write() as session:
                return standing_token(self.runtime, session, self.notice.contest, entry, contact.submission, MAIL)

        links = {
            each.call: f"{self._home}/sign-in#{await asyncio.to_thread(token_for, each)}"
            for each in contacts
            if each.owner
        }
        return wording.links(links, self.sender.mailbox is not None, language)
