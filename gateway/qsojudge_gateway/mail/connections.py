"""Reaching a mail server: at an address that was checked, with its certificate checked, and never waiting for ever."""

import asyncio
import socket
import ssl
from collections.abc import Callable
from typing import Any, TypeVar

import certifi
from anyio import CapacityLimiter, to_thread

from qsojudge_api.mail import Trouble
from qsojudge_chassis.settings import Settings
from qsojudge_gateway.mail.accounts import Login
from qsojudge_gateway.targets import PrivateTarget, addresses_of

T = TypeVar("T")

SILENCE_SECONDS = 15
_CONNECT_SECONDS = 40


class MailError(Exception):
    """Only a code: a server's own words may hold an address."""

    def __init__(self, trouble: Trouble) -> None:
        super().__init__(trouble)
        self.trouble = trouble


class _ForHost(ssl.SSLContext):
    """Checks the certificate against the host's name, though the library was given its address."""

    host: str

    def wrap_socket(self, sock: socket.socket, *args: Any, **given: Any) -> ssl.SSLSocket:
        given["server_hostname"] = self.host
        return super().wrap_socket(sock, *args, **given)


def _tls_for(host: str, settings: Settings) -> ssl.SSLContext:
    context = _ForHost(ssl.PROTOCOL_TLS_CLIENT)
    context.host = host
    context.load_default_certs()
    context.load_verify_locations(certifi.where())
    if settings.mail_ca_file:
        context.load_verify_locations(settings.mail_ca_file)
    return context


async def in_time(seconds: float, work: Callable[[], T]) -> T:
    """In a thread that nothing else waits for, so that a server that hangs holds up only its own contest."""
    try:
        async with asyncio.timeout(seconds):
            return await to_thread.run_sync(work, abandon_on_cancel=True, limiter=CapacityLimiter(1))
    except MailError:
        raise
    except Exception as error:  # a strange server can make the libraries raise anything
        raise MailError(trouble_of(error)) from None


def trouble_of(error: BaseException) -> Trouble:
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return "no_answer"
    if isinstance(error, ssl.SSLError):
        return "certificate" if isinstance(error, ssl.SSLCertVerificationError) else "encryption"
    return "no_connection" if isinstance(error, OSError) and error.errno else "server"


async def connected(login: Login, settings: Settings, connect: Callable[[str, ssl.SSLContext], T]) -> T:
    """To the addresses that were checked: the name might resolve to another the second time."""
    try:
        *others, last = await asyncio.wait_for(addresses_of(login.host, login.may_be_private), SILENCE_SECONDS)
    except PrivateTarget:
        raise MailError("private_host") from None
    except OSError:
        raise MailError("unknown_host") from None

    async def connect_to(address: str) -> T:
        return await in_time(_CONNECT_SECONDS, lambda: connect(address, _tls_for(login.host, settings)))

    for address in others[:2]:
        try:
            return await connect_to(address)
        except MailError as error:
            if error.trouble not in ("no_connection", "no_answer"):
                raise
    return await connect_to(last)
