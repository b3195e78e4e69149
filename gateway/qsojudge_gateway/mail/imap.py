"""A folder on an IMAP server. It is only read: no letter is changed, moved or marked as seen."""

import socket
import ssl
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

from imapclient import IMAPClient
from imapclient.exceptions import CapabilityError, IMAPClientAbortError, IMAPClientError, LoginError

from qsojudge_chassis.mail import MAX_LETTER_BYTES
from qsojudge_chassis.settings import Settings
from qsojudge_gateway.mail.accounts import Login
from qsojudge_gateway.mail.connections import SILENCE_SECONDS, MailError, connected, in_time

_LISTED_AT_ONCE = 500
_ANSWER_SECONDS, _LETTER_SECONDS = 30, 120


@dataclass(frozen=True)
class Listed:
    uid: int
    received_at: datetime
    """Its INTERNALDATE."""
    size: int


class Folder:
    def __init__(self, login: Login, name: str, address: str, tls: ssl.SSLContext) -> None:
        client = IMAPClient(address, login.port, ssl=login.security == "tls", ssl_context=tls, timeout=SILENCE_SECONDS)
        client.normalise_times = False
        self._client = client
        with ExitStack() as on_failure:
            on_failure.callback(self.cut_off)
            try:
                if login.security == "starttls":
                    client.starttls(tls)
                client.login(login.user, login.password)
                self.validity = int(client.select_folder(name, readonly=True)[b"UIDVALIDITY"])
            except CapabilityError:
                raise MailError("encryption") from None
            except IMAPClientError as error:
                if isinstance(error, IMAPClientAbortError) or isinstance(error.__context__, IMAPClientAbortError):
                    raise
                raise MailError("login" if isinstance(error, LoginError) else "folder") from None
            on_failure.pop_all()

    async def after(self, uid: int, since: datetime) -> list[Listed]:
        """The next letters, and perhaps some from before `since`: a server searches by its own calendar days."""

        def listed() -> list[Listed]:
            found = self._client.search(["UID", f"{uid + 1}:*", "SINCE", (since - timedelta(days=2)).date()])
            later = sorted(each for each in found if each > uid)[:_LISTED_AT_ONCE]  # `*` always matches the last one
            facts = self._client.fetch(later, ["INTERNALDATE", "RFC822.SIZE"])
            return [
                Listed(each, facts[each][b"INTERNALDATE"].astimezone(UTC), facts[each][b"RFC822.SIZE"])
                for each in later
                if each in facts
            ]

        return await in_time(_ANSWER_SECONDS, listed)

    async def fetch(self, uid: int, most_bytes: int = MAX_LETTER_BYTES + 1) -> bytes | None:
        """The letter's beginning, whatever size the server has stated. None if it has just been deleted."""
        found = await in_time(_LETTER_SECONDS, partial(self._client.fetch, [uid], [f"BODY.PEEK[]<0.{most_bytes}>"]))
        if uid not in found:
            return None
        data = next((value for key, value in found[uid].items() if key.startswith(b"BODY[]")), None)
        if not isinstance(data, bytes):
            raise MailError("server")
        return data

    def cut_off(self) -> None:
        """This also frees a thread that is still waiting for the server."""
        with suppress(OSError), self._client.socket() as connection:
            connection.shutdown(socket.SHUT_RDWR)

    async def leave(self) -> None:
        with suppress(MailError):
            await in_time(2, self._client.logout)


@asynccontextmanager
async def opened(login: Login, name: str, settings: Settings) -> AsyncIterator[Folder]:
    folder = await connected(login, settings, partial(Folder, login, name))
    try:
        yield folder
        await folder.leave()
    finally:
        folder.cut_off()
