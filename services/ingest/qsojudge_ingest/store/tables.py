"""Ingest's tables. A stored file is changed only by an erasure."""

from datetime import datetime

from sqlalchemy import Index, MetaData
from sqlmodel import AutoString, Field, SQLModel

from qsojudge_domain.text import Language


class Table(SQLModel):
    metadata = MetaData()


class ContestRow(Table, table=True):
    __tablename__ = "contest"

    id: str = Field(primary_key=True)
    revision: int = 0
    results_revision: int = 0
    """The latest revision that may have changed a result."""
    rules_version: int = 1
    created_at: datetime
    closed: bool = False
    edition: int = 0
    edition_kind: str | None = None
    """Of the latest edition."""
    privacy_notice: str = "{}"
    """`PrivacyNotice`, as JSON."""
    panel: str = "[]"
    """A list of `PanelMember`, as JSON."""
    reader: str = ""
    """The version of the reader under which it is judged."""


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


class EntryRow(Table, table=True):
    """Its current files are the submissions of its call that are in the state `current`."""

    __tablename__ = "entry"
    __table_args__ = (Index("entry_by_owner", "contest", "owner", unique=True),)

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    call: str = Field(primary_key=True)
    owner: str
    """A name that is never used twice. An entrant's token is good for one owner, so a new owner ends it."""
    vouched_by: str | None = None
    """The judge who gave the entry to this owner."""
    former_calls: str = ""
    """Separated by spaces. Editions and recordings may still stand under them."""


class Submission(Table, table=True):
    __table_args__ = (
        Index("submission_by_call", "contest", "call"),
        Index("submission_by_state", "contest", "state", "call", "alias"),
    )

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
    alias: str | None = None
    owner: str | None = None
    """The entry's owner from whom it came; None for a stranger's. Only that owner may read it."""
    erased: str | None = None
    """`Residue`, as JSON, once personal data has been taken out of the file."""
    letter: int | None = None
    """The letter from the mailbox that brought it."""


class LetterRow(Table, table=True):
    """A letter that was taken from the mailbox. The letter itself stays there."""

    __tablename__ = "letter"
    __table_args__ = (Index("letter_by_digest", "contest", "digest", unique=True),)

    id: int = Field(default=None, primary_key=True)
    contest: str = Field(foreign_key="contest.id")
    digest: str
    key: str
    """Begins the idempotency key of each of its files."""
    received_at: datetime
    sender: str | None
    sender_name: str
    subject: str
    message_id: str | None
    kind: str
    language: Language = Field(sa_type=AutoString)
    outcomes: str = "[]"
    """A list of `Outcome`, as JSON: one for each file that has been dealt with."""
    done: bool = False


class ReadingRow(Table, table=True):
    """A file as it was parsed. It is kept while the file is judged or waits for a judge."""

    __tablename__ = "reading"

    submission: int = Field(primary_key=True, foreign_key="submission.id")
    contest: str = Field(index=True)
    version: str
    head: str
    lines: bytes


class FileActionRow(Table, table=True):
    __tablename__ = "file_action"

    id: int | None = Field(default=None, primary_key=True)
    contest: str = Field(foreign_key="contest.id", index=True)
    submission: int = Field(foreign_key="submission.id")
    action: str
    reason: str | None
    made_at: datetime | None


class PendingErasure(Table, table=True):
    """It is deleted once every service has carried it out."""

    __tablename__ = "pending_erasure"

    id: int | None = Field(default=None, primary_key=True)
    erasure: str
    """`Erasure`, as JSON."""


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
    contest: str = ""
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


class RefusedLog(Table, table=True):
    """A station whose file came and could not be read. The file itself is not kept."""

    __tablename__ = "refused_log"

    contest: str = Field(primary_key=True, foreign_key="contest.id")
    call: str = Field(primary_key=True)
    cause_en: str
    cause_ru: str
