"""Which servers a contest's mail goes through, and how the last connection to each went."""

from dataclasses import dataclass, field
from typing import Literal

from sqlmodel import Session

from qsojudge_api.mail import MailArrangement, MailConnection, MailServer, MailSetup, Security, Trouble
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_domain.events import now
from qsojudge_domain.text import Language
from qsojudge_gateway.mail.words import NOT_TRIED, TROUBLES, WORKS
from qsojudge_gateway.tables import MailAccount, MailCheck

Purpose = Literal["reading", "sending"]

_USUAL_PORTS: dict[Purpose, dict[Security, int]] = {
    "reading": {"tls": 993, "starttls": 143, "plain": 143},
    "sending": {"tls": 465, "starttls": 587, "plain": 25},
}


@dataclass(frozen=True)
class Login:
    host: str
    port: int
    security: Security
    user: str
    password: str = field(repr=False)
    may_be_private: bool


@dataclass(frozen=True)
class Sender:
    login: Login
    address: str
    mailbox: str | None
    """The address at which replies are read, if they are."""
    site_url: str


def arrangement_of(row: MailAccount) -> MailArrangement:
    return MailArrangement.model_validate_json(row.arrangement)


def login_at(server: MailServer, purpose: Purpose, user: str, password: str, may_be_private: bool) -> Login:
    port = server.port or _USUAL_PORTS[purpose][server.security]
    return Login(server.host, port, server.security, user, password, may_be_private)


def reader_of(settings: Settings, row: MailAccount) -> Login | None:
    own = arrangement_of(row)
    if own.imap is None:
        return None
    return login_at(own.imap, "reading", own.user or own.address, row.password, settings.mail_private_hosts)


def sender_of(settings: Settings, session: Session, contest: str) -> Sender | None:
    """The contest's own server, or else the installation's. With neither, no mail is sent."""
    return sender_with(settings, session.get(MailAccount, contest))


def sender_with(settings: Settings, row: MailAccount | None) -> Sender | None:
    own = arrangement_of(row) if row else None
    mailbox = own.address if own and own.imap else None
    if row and own and own.smtp:
        login = login_at(own.smtp, "sending", own.user or own.address, row.password, settings.mail_private_hosts)
        return Sender(login, own.address, mailbox, settings.public_url or own.site_url)
    if settings.smtp_host and settings.mail_from and settings.public_url:
        server = MailServer(host=settings.smtp_host, port=settings.smtp_port, security=settings.smtp_security)
        login = login_at(
            server, "sending", settings.smtp_user or settings.mail_from, settings.smtp_password or "", True
        )
        return Sender(login, settings.mail_from, mailbox, settings.public_url)
    return None


def note_check(runtime: Runtime, session: Session, contest: str, purpose: Purpose, trouble: Trouble | None) -> None:
    runtime.database.lock_contest(session, contest)
    session.merge(MailCheck(contest=contest, purpose=purpose, checked_at=now(), trouble=trouble))


def setup_of(runtime: Runtime, contest: str, language: Language) -> MailSetup:
    with runtime.database.read() as session:

        def connection(purpose: Purpose) -> MailConnection:
            if (check := session.get(MailCheck, (contest, purpose))) is None:
                return MailConnection(checked_at=None, trouble=None, message=NOT_TRIED(language))
            said = TROUBLES[check.trouble] if check.trouble else WORKS
            return MailConnection.model_validate(check.model_dump() | {"message": said(language)})

        row = session.get(MailAccount, contest)
        own = arrangement_of(row) if row else None
        return MailSetup(
            account=own,
            reading=connection("reading") if own and own.imap else None,
            sending=connection("sending") if sender_of(runtime.settings, session, contest) else None,
        )
