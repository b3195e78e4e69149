"""Reads each contest's mailbox, and hands its letters to ingest, which knows one that it has had before."""

import asyncio
import logging
import uuid
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from pydantic import TypeAdapter
from sqlalchemy.exc import OperationalError
from sqlmodel import Session, col, or_, select

from qsojudge_api.mail import Trouble
from qsojudge_chassis.mail import MAX_LETTER_BYTES, TakenLetter, Unread
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import now
from qsojudge_gateway.access import hashed
from qsojudge_gateway.entry_tokens import end_claimed_tokens
from qsojudge_gateway.mail import imap
from qsojudge_gateway.mail.accounts import arrangement_of, note_check, reader_of
from qsojudge_gateway.mail.asking import Asker
from qsojudge_gateway.mail.connections import MailError
from qsojudge_gateway.mail.outbox import add_notice
from qsojudge_gateway.mail.turns import serve_each
from qsojudge_gateway.tables import MailAccount, Token
from qsojudge_gateway.upstream import Upstream

log = logging.getLogger(__name__)

MOST_ATTEMPTS = 5
_LEASE = timedelta(seconds=15)
_AFTER_A_BAD_PASSWORD = timedelta(minutes=15)
"""Providers lock an account that is tried too often."""
_HEADER_BYTES = 100_000


class _Overtaken(Exception):
    """The account has been changed or removed, or another replica reads it now."""


class MailboxWatcher:
    def __init__(self, runtime: Runtime, upstream: Upstream) -> None:
        self._runtime, self._upstream = runtime, upstream

    async def run(self) -> None:
        await serve_each(self._due, self._serve)

    def _due(self) -> list[str]:
        with self._runtime.database.read() as session:
            return list(session.exec(select(MailAccount.contest).where(*_is_due())))

    def _claim(self, contest: str) -> MailAccount | None:
        with self._runtime.database.write() as session:
            self._runtime.database.lock_contest(session, contest)
            if row := session.exec(select(MailAccount).filter_by(contest=contest).where(*_is_due())).first():
                row.worker, row.leased_until = uuid.uuid4().hex, now() + _LEASE
                row.not_before = now() + timedelta(seconds=self._runtime.settings.mail_poll_seconds)
            return row

    async def _serve(self, contest: str) -> None:
        began = now()
        if row := await asyncio.to_thread(self._claim, contest):
            try:
                await _Reading(self._runtime, Asker(self._upstream, contest), row).run(began)
            except _Overtaken:
                log.info("The reading of the mailbox of %s was overtaken", contest)


def _is_due() -> list[bool]:
    is_free = or_(col(MailAccount.worker).is_(None), col(MailAccount.leased_until) < now())
    return [MailAccount.not_before <= now(), is_free]  # type: ignore[list-item]


class _Reading:
    """One visit to one mailbox, under a lease."""

    def __init__(self, runtime: Runtime, asker: Asker, row: MailAccount) -> None:
        self._runtime, self._asker, self._row = runtime, asker, row

    async def run(self, began: datetime) -> None:
        holding, trouble = asyncio.create_task(self._hold()), None
        try:
            await self._read()
        except (MailError, ApiError) as error:
            trouble = error.trouble if isinstance(error, MailError) else "service"
            log.warning("The mailbox of %s could not be read: %s", self._row.contest, trouble)
        finally:
            holding.cancel()
        pause = {"not_before": now() + _AFTER_A_BAD_PASSWORD} if trouble == "login" else {}
        await self._keep(partial(self._note, trouble), worker=None, read_at=began, **pause)

    async def _hold(self) -> None:
        with suppress(_Overtaken, OperationalError):  # the reading will meet the same
            while True:
                await asyncio.sleep(_LEASE.total_seconds() / 3)
                await self._keep(leased_until=now() + _LEASE)

    def _note(self, trouble: Trouble | None, session: Session) -> None:
        note_check(self._runtime, session, self._row.contest, "reading", trouble)

    async def _keep(self, also: Callable[[Session], None] | None = None, **changes: object) -> None:
        def keep() -> None:
            with self._runtime.database.write() as session:
                self._runtime.database.lock_contest(session, self._row.contest)
                row = session.get(MailAccount, self._row.contest)
                if row is None or row.worker != self._row.worker:
                    raise _Overtaken
                for each in (row, self._row):
                    each.sqlmodel_update(changes)
                if also:
                    also(session)

        await asyncio.to_thread(keep)

    async def _read(self) -> None:
        row, own = self._row, arrangement_of(self._row)
        if not (login := reader_of(self._runtime.settings, row)):
            return
        start = (await self._asker.info()).start  # first, so that ingest's absence counts against no letter
        since = own.since or start
        async with imap.opened(login, own.folder, self._runtime.settings) as folder:
            numbering = hashed(f"{login.host} {login.user} {own.folder} {folder.validity} {since.timestamp()}")
            anew = {"numbering": numbering, "position": 0, "attempts": 0} if numbering != row.numbering else {}
            await self._keep(partial(self._note, None), **anew)
            while letters := await folder.after(row.position, since):
                for each in letters:
                    if each.received_at >= since:
                        await self._take(folder, each)
                await self._keep(position=letters[-1].uid)

    async def _take(self, folder: imap.Folder, letter: imap.Listed) -> None:
        """One that keeps failing is listed for the judges by its header, or else by its time alone, and passed over."""
        failures = self._row.attempts
        await self._keep(attempts=failures + 1)
        unread: Unread | None = "letter_unread" if failures >= MOST_ATTEMPTS else None
        unread = "too_large" if letter.size > MAX_LETTER_BYTES else unread
        data: bytes | None = b""
        if failures <= MOST_ATTEMPTS:
            data = await (folder.fetch(letter.uid, _HEADER_BYTES) if unread else folder.fetch(letter.uid))
        try:
            also = None if data is None else await self._hand_over(data, letter.received_at, unread)
        except ApiError as error:
            if error.code == "storage_unavailable":  # no fault of the letter's
                await self._keep(attempts=failures)
            raise
        await self._keep(also, position=letter.uid, attempts=0)

    async def _hand_over(self, data: bytes, received_at: datetime, unread: Unread | None) -> Callable[[Session], None]:
        """Gives what puts the reply into the outbox."""
        runtime, contest = self._runtime, self._row.contest
        quoted = TypeAdapter(list[str]).validate_json(await self._asker.ask("ingest", "/internal/quoted-tokens", data))
        tokens = await asyncio.to_thread(self._entrants_tokens, quoted)
        said = {"received_at": received_at.isoformat(), "owner": [each.owner for each in tokens], "unread": unread}
        taken = TakenLetter.model_validate_json(
            await self._asker.ask("ingest", "/internal/contests/{id}/letters", data, None, **said)
        )
        calls = [each.call for each in taken.letter.files if each.call]
        for token in (each for each in tokens if each.call in calls):
            await asyncio.to_thread(end_claimed_tokens, runtime, contest, token.id or 0)
        about = {"letter": taken.letter.id, "tokens": [each.id for each in tokens]}

        def reply(session: Session) -> None:
            if taken.is_answered:
                add_notice(runtime, session, contest, "receipt", taken.letter.id, next(iter(calls), None), about)

        return reply

    def _entrants_tokens(self, quoted: list[str]) -> list[Token]:
        query = select(Token).filter_by(contest=self._row.contest, role="entrant", revoked_at=None)
        with self._runtime.database.read() as session:
            return list(session.exec(query.where(col(Token.sha256).in_(map(hashed, quoted)))))
