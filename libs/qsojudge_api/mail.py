"""A contest's mail: its account, the letters that came, and those that go out."""

import re
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, AwareDatetime, ConfigDict, Field, field_validator, model_validator

from qsojudge_api.logs import AsideBecause, LogProblem, ReplacedFile, State
from qsojudge_domain.limits import YEARS
from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Name

_ADDRESS = re.compile(r"(?<![\w.+%'=-])([A-Za-z0-9_+-]+(?:[.%'=][A-Za-z0-9_+-]+)*)@([\w-]+(?:\.[\w-]+)+)")


def address_in(text: str) -> str | None:
    """The first e-mail address, in ASCII, and with nothing in it that means anything in a header or a command."""
    if not (found := _ADDRESS.search(text[:500])):
        return None
    try:
        address = f"{found[1]}@{found[2].encode('idna').decode().lower()}"
    except UnicodeError:
        return None
    return address if len(address) <= 254 else None


def _only_an_address(written: str) -> str:
    if not (_ADDRESS.fullmatch(written) and (address := address_in(written))):
        raise ValueError("must be an e-mail address")
    return address


def _in_ascii(host: str) -> str:
    try:
        return host.encode("idna").decode().lower()
    except UnicodeError as error:
        raise ValueError("the host name is malformed") from error


Address = Annotated[str, Field(max_length=254, examples=["logs@example.org"]), AfterValidator(_only_an_address)]
Host = Annotated[str, Field(pattern=r"^[\w.:-]+$", max_length=253), AfterValidator(_in_ascii)]
SiteUrl = Annotated[
    str,
    Field(pattern=r"^https?://[\w.:\[\]-]+/?$", max_length=300, examples=["https://judge.example.org"]),
    AfterValidator(lambda url: url.rstrip("/")),
]
Credential = Annotated[str, Field(pattern=r"^[ -~]*$", max_length=300)]
Security = Literal["tls", "starttls", "plain"]


class MailServer(Model):
    model_config = ConfigDict(extra="forbid")

    host: Host = Field(examples=["mail.example.org"])
    port: int | None = Field(None, ge=1, le=65535, description="Without it: the usual one for `security`.")
    security: Security = Field("tls", description="The certificate is checked. `plain` sends the password openly.")


class MailArrangement(Model):
    address: Address = Field(description="The mailbox's own. Letters are sent from it, and replies come to it.")
    user: Credential = Field("", description="The name to sign in with, if it is not the address.")
    imap: MailServer | None = Field(None, description="Without it, no letters are read.")
    folder: str = Field("INBOX", pattern=r"^[^\x00-\x1f]+$", max_length=200)
    since: AwareDatetime | None = Field(None, description="Earlier letters are left alone. Without it: the start.")
    smtp: MailServer | None = Field(None, description="Without it: the installation's, if there is one.")
    site_url: SiteUrl = Field(description="Where entrants find this site, for the links in letters.")


class NewMailAccount(MailArrangement):
    model_config = ConfigDict(extra="forbid")

    password: Credential | None = Field(
        None, repr=False, description="It is never shown. Without it the old one stays, for the same servers and user."
    )

    @field_validator("since")
    @classmethod
    def _can_be_printed(cls, moment: datetime | None) -> datetime | None:
        if moment and moment.year not in YEARS:
            raise ValueError(f"must lie between the years {YEARS[0]} and {YEARS[-1]}")
        return moment

    @model_validator(mode="after")
    def _has_a_server(self) -> Self:
        if not (self.imap or self.smtp):
            raise ValueError("give imap, smtp or both")
        return self


Trouble = Literal[
    "unknown_host", "private_host", "no_connection", "no_answer", "certificate", "encryption", "login", "folder",
    "sender", "recipient", "rejected", "server", "service",
]  # fmt: skip


class MailConnection(Model):
    checked_at: datetime | None = Field(description="Null until it has been tried.")
    trouble: Trouble | None
    message: str = Field(examples=["The connection works."])


class MailSetup(Model):
    account: MailArrangement | None
    reading: MailConnection | None = Field(description="Null where no letters are read.")
    sending: MailConnection | None = Field(description="Null where none are sent.")


class MailState(Model):
    reads: bool = Field(description="Whether logs are taken from a mailbox.")
    sends: bool = Field(description="Whether entrants get letters, and so can recover a lost link.")


class MailedFile(Model):
    """What became of it when the letter was read."""

    file: str = Field(examples=["UA9AAA.LOG"])
    code: str | None = Field(None, description="Why the file was refused; null if it was not.")
    message: str = Field("", examples=["The log is accepted."])
    submission: int | None = None
    call: str | None = Field(None, examples=["UA9AAA"])
    state: State | None = None
    state_now: State | None = Field(None, description="After later files, and the judges' decisions.")
    aside_because: AsideBecause | None = None
    duplicate: bool = False
    checklog_because: Literal["late", "declared"] | None = None
    category: str | None = Field(None, description="In words.")
    claimed_qsos: int = 0
    claimed_score: int | None = None
    replaces: list[ReplacedFile] = []
    problems: list[LogProblem] = Field([], description="The first few, in the language of the reply.")


LetterKind = Literal["ordinary", "automatic", "returned"]


class Letter(Model):
    id: int
    received_at: datetime = Field(description="By the mail server.")
    sender: str | None = Field(description="As `From` has it, which proves nothing.", examples=["ua9aaa@example.org"])
    sender_name: str
    subject: str
    kind: LetterKind = Field(description="Only an `ordinary` one is answered. A bounce is `returned`, and is not read.")
    files: list[MailedFile]


NoticeKind = Literal["receipt", "link", "lost_link", "replaced", "protest", "report"]
NoticeState = Literal["waiting", "sending", "sent", "no_address", "needless", "too_many", "failed"]


class SentLetter(Model):
    id: int
    kind: NoticeKind
    call: str | None = Field(examples=["UA9AAA"])
    state: NoticeState
    trouble: Trouble | None
    message: str = Field(examples=["Sent."])
    made_at: datetime
    sent_at: datetime | None


class LostLink(Model):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"call": "UA9AAA"}]})

    call: Name


class EntryLink(Model):
    call: str = Field(examples=["UA9AAA"])
    address: str | None = Field(description="Where the entry's letters go.", examples=["ua9aaa@example.org"])
    token: str = Field(description="The same each time, until it is revoked.", examples=["qj_3q2-7wEXAMPLE"])
