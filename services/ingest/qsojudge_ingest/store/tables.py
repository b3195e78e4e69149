"""Ingest's tables. No row that holds what somebody sent is ever changed or deleted, but for its state."""

from datetime import datetime

from sqlalchemy import Index, MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class ContestRow(Table, table=True):
    __tablename__ = "contest"

    id: str = Field(primary_key=True)
    revision: int = 0
    rules_version: int = 1
    created_at: datetime
    closed: bool = False
    published: bool = False
    panel: str = "[]"
    """A list of `PanelMember`, as JSON."""


class RulesVersion(Table, table=True):
    __tablename__ = "rules_version"

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    number: int = Field(primary_key=True)
    source: str
    author: str
    made_at: datetime


class StoredFile(Table, table=True):
    __tablename__ = "stored_file"

    sha256: str = Field(primary_key=True)
    data: bytes


class Submission(Table, table=True):
    __table_args__ = (Index("submission_by_call", "contest", "call"),)

    id: int | None = Field(default=None, primary_key=True)
    contest: str = Field(foreign_key="contest.id")
    call: str
    part: str
    name: str
    sha256: str = Field(foreign_key="stored_file.sha256")
    size: int
    claimed_qsos: int
    category: str | None
    received_at: datetime
    author: str
    state: str
    aside_because: str | None = None
    checklog: bool
    """Whether the header says so."""
    sound: bool
    """Whether at least half of its lines are readable and within the contest's time."""
    excused: bool = False
    """A judge has let a late file count as sent in time."""


class IdempotencyKey(Table, table=True):
    __tablename__ = "idempotency_key"

    contest: str = Field(primary_key=True)
    call: str = Field(primary_key=True)
    key: str = Field(primary_key=True)
    submission: int = Field(foreign_key="submission.id")


class RulingRow(Table, table=True):
    __tablename__ = "ruling"

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    number: int = Field(primary_key=True)
    call: str
    ruling: str
    """`Ruling`, as JSON."""
    withdrawal: str | None = None
    """`Withdrawal`, as JSON."""


class PreviewRow(Table, table=True):
    """A change that a judge is only considering. It is deleted after a day."""

    __tablename__ = "preview"

    id: str = Field(primary_key=True)
    made_at: datetime
    change: str
    """The checked change, as JSON."""


class Screenshot(Table, table=True):
    id: int | None = Field(default=None, primary_key=True)
    contest: str = Field(foreign_key="contest.id", index=True)
    call: str
    media_type: str
    sha256: str = Field(foreign_key="stored_file.sha256")
    received_at: datetime


class RecordingReport(Table, table=True):
    """The audio service's latest word on an entry."""

    __tablename__ = "recording_report"

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    call: str = Field(primary_key=True)
    report: str
    """`Reported`, as JSON."""


class MarkRow(Table, table=True):
    """A judge's mark on a recorded QSO, and the ruling that it made."""

    __tablename__ = "mark"

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    number: int = Field(primary_key=True)
    call: str
    qso: str
    ruling: int | None = None
