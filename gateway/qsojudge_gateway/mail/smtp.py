"""One letter, through an SMTP server."""

import smtplib
import socket
import ssl
from contextlib import ExitStack, suppress
from email.message import EmailMessage
from functools import partial
from urllib.parse import urlsplit

from qsojudge_api.mail import Trouble
from qsojudge_chassis.settings import Settings
from qsojudge_gateway.mail.accounts import Sender
from qsojudge_gateway.mail.connections import SILENCE_SECONDS, MailError, connected, in_time

_LETTER_SECONDS = 60


class Undeliverable(MailError):
    """The server works, and has refused this letter: for good, or for now."""

    def __init__(self, trouble: Trouble, code: int) -> None:
        super().__init__(trouble)
        self.for_good = code >= 500


def _signed_in(sender: Sender, address: str, tls: ssl.SSLContext) -> smtplib.SMTP:
    login = sender.login
    kind = partial(smtplib.SMTP_SSL, context=tls) if login.security == "tls" else smtplib.SMTP
    own_name = (urlsplit(sender.site_url).hostname or "localhost").encode("idna").decode()
    client = kind(address, login.port, own_name, timeout=SILENCE_SECONDS)
    with ExitStack() as on_failure:
        on_failure.callback(client.close)
        try:
            if login.security == "starttls":
                client.starttls(context=tls)
            client.ehlo_or_helo_if_needed()
            if login.password and client.has_extn("auth"):
                client.login(login.user, login.password)
        except smtplib.SMTPNotSupportedError:
            raise MailError("encryption") from None
        except smtplib.SMTPAuthenticationError:
            raise MailError("login") from None
        on_failure.pop_all()
    return client


def _hand_over(client: smtplib.SMTP, sender: Sender, to: str | None, message: EmailMessage | None) -> None:
    try:
        if to and message:
            client.send_message(message, sender.address, [to])
        elif (answer := client.mail(sender.address))[0] != 250:
            raise smtplib.SMTPSenderRefused(*answer, sender.address)
    except smtplib.SMTPSenderRefused as error:
        raise MailError("login" if error.smtp_code == 530 else "sender") from None
    except smtplib.SMTPRecipientsRefused as error:
        raise Undeliverable("recipient", error.recipients[to or ""][0]) from None
    except smtplib.SMTPDataError as error:
        raise Undeliverable("rejected", error.smtp_code) from None


async def send(sender: Sender, settings: Settings, to: str | None = None, message: EmailMessage | None = None) -> None:
    """With no letter, it only tries whether the server would take one from this sender."""
    client = await connected(sender.login, settings, partial(_signed_in, sender))
    try:
        await in_time(_LETTER_SECONDS, partial(_hand_over, client, sender, to, message))
        with suppress(MailError):
            await in_time(2, client.quit)
    finally:
        if connection := client.sock:
            with suppress(OSError), connection:
                connection.shutdown(socket.SHUT_RDWR)
