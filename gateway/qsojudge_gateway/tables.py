"""The gateway's tables."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, Index, MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Token(Table, table=True):
    __table_args__ = (Index("token_by_entry", "contest", "call"), Index("token_by_owner", "contest", "owner"))

    id: int | None = Field(default=None, primary_key=True)
    sha256: str = Field(unique=True)
    """Tokens are long and random, so a plain hash cannot be guessed back."""
    role: str
    name: str
    contest: str | None = None
    call: str | None = None
    created_at: datetime
    revoked_at: datetime | None = None
    owner: str | None = None
    """An entrant's token is good while ingest has an entry of this owner."""
    submission: int | None = None
    """The file with whose receipt it was given; None if a judge gave it out."""
    seed: str | None = None
    """For one that is given again and again, in letters or in the table of links. With the organiser's token it makes it."""


class AuditRow(Table, table=True):
    """An event in the audit trail."""

    __tablename__ = "recorded"
    __table_args__ = (Index("recorded_by_contest", "contest", "sequence"), {"sqlite_autoincrement": True})

    sequence: int = Field(default=None, primary_key=True)
    id: str = Field(unique=True)
    type: str
    contest: str
    at: datetime
    revision: int
    actor: str | None = None
    request_id: str | None = None
    call: str | None = None
    data: dict[str, Any] = Field(sa_type=JSON)


class Webhook(Table, table=True):
    """A receiver, and its place in the audit trail: whatever lies beyond that place is still to be delivered."""

    # An id used again would let a repeated DELETE remove another webhook.
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: int = Field(default=None, primary_key=True)
    contest: str = Field(index=True)
    url: str
    types: list[str] = Field(sa_type=JSON)
    """Empty for all."""
    secret: str
    """Kept as it is, because signing needs it."""
    created_at: datetime
    position: int
    not_before: datetime
    worker: str | None = None
    failures: int = 0
    """In a row."""
    given_up: int = 0
    last_error: str | None = None
    last_error_at: datetime | None = None


class MailAccount(Table, table=True):
    """A contest's own mailbox, and how far it has been read."""

    __tablename__ = "mail_account"

    contest: str = Field(primary_key=True)
    arrangement: str
    """`MailArrangement`, as JSON."""
    password: str
    """Kept as it is, because signing in needs it."""
    numbering: str = ""
    """The folder and the UIDVALIDITY under which `position` means anything."""
    position: int = 0
    """The UID of the last letter that was dealt with."""
    attempts: int = 0
    """At the letter after it."""
    not_before: datetime
    worker: str | None = None
    leased_until: datetime | None = None
    read_at: datetime | None = None
    """When the last finished reading began."""


class MailCheck(Table, table=True):
    """How the last connection to one of a contest's mail servers went."""

    __tablename__ = "mail_check"

    contest: str = Field(primary_key=True)
    purpose: str = Field(primary_key=True)
    checked_at: datetime
    trouble: str | None


class Notice(Table, table=True):
    """A letter in the outbox. It is written only as it is sent, so no link and no address is stored."""

    __table_args__ = (
        Index("notice_by_cause", "contest", "cause", unique=True),
        Index("notice_by_state", "state", "not_before"),
        {"sqlite_autoincrement": True},
    )

    id: int = Field(default=None, primary_key=True)
    contest: str
    cause: str
    """One cause makes one letter, however often it is heard of."""
    kind: str
    call: str | None
    about: dict[str, Any] = Field(sa_type=JSON)
    made_at: datetime
    state: str = "waiting"
    not_before: datetime
    attempts: int = 0
    trouble: str | None = None
    sent_at: datetime | None = Field(default=None, index=True)
    recipient: str | None = None
    """A keyed hash of the address, for its limits."""


class SignInLink(Table, table=True):
    """Signs one browser in as the organiser."""

    __tablename__ = "sign_in_link"

    sha256: str = Field(primary_key=True)
    expires_at: datetime
