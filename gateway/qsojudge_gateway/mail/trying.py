"""Signs in to every mail server that is set up. No letter is sent or read."""

import asyncio
from collections.abc import Awaitable

from qsojudge_api.mail import Trouble
from qsojudge_chassis.settings import Settings
from qsojudge_gateway.mail import imap, smtp
from qsojudge_gateway.mail.accounts import Login, arrangement_of, reader_of, sender_with
from qsojudge_gateway.mail.connections import MailError
from qsojudge_gateway.tables import MailAccount


async def try_every_server(settings: Settings, accounts: list[MailAccount]) -> list[tuple[str, Trouble | None]]:
    async def read(login: Login, folder: str) -> None:
        async with imap.opened(login, folder, settings):
            pass

    async def tried(kind: str, login: Login, attempt: Awaitable[None]) -> tuple[str, Trouble | None]:
        name = f"{kind} {login.host}:{login.port}, {login.user}"
        try:
            await attempt
        except MailError as error:
            return name, error.trouble
        return name, None

    senders = {each.login: each for row in (None, *accounts) if (each := sender_with(settings, row))}
    readers = {(login, arrangement_of(row).folder) for row in accounts if (login := reader_of(settings, row))}
    return await asyncio.gather(
        *(tried("SMTP", login, smtp.send(sender, settings)) for login, sender in senders.items()),
        *(tried("IMAP", login, read(login, folder)) for login, folder in readers),
    )
