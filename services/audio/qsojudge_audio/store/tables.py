"""The audio service's tables. The recordings themselves are kept as blobs."""

from datetime import datetime

from sqlalchemy import BigInteger, Index, MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class RecordingRow(Table, table=True):
    __tablename__ = "recording"
    __table_args__ = (Index("recording_by_call", "contest", "call"),)

    id: int = Field(default=None, primary_key=True)
    contest: str
    call: str
    made_by: str
    name: str
    sha256: str
    size: int = Field(sa_type=BigInteger)
    format: str
    channels: int
    received_at: datetime
    late: bool = False
    author: str
    salt: str
    """Draws the sample of heard QSOs, so that the entrant cannot foresee it."""
    published: bool = False
    start_by_hand: float | None = None
    wanted: int = 0
    """Grows whenever the analysis has to be made again."""
    analysed_for: int = 0
    """What was wanted when `analysis` was made."""
    examined: int = 0
    """The same, once its events have been written too."""
    tries: int = 0
    """Since the analysis last got any further."""
    transcribing: bool = False
    progress: float = 0
    failure: str | None = None
    model_failure: str | None = None
    analysis: str | None = None
    """`Analysis`, as JSON. Its QSOs are those of the entry's logbook, one for one."""


class Sound(Table, table=True):
    """What is known of a file, whatever the log."""

    sha256: str = Field(primary_key=True)
    survey: str
    transcript: str | None = None


class EntryRow(Table, table=True):
    """An entry that has a recording."""

    __tablename__ = "entry"

    contest: str = Field(primary_key=True)
    call: str = Field(primary_key=True)
    rules: str
    """`Recordings`, as JSON."""
    logbook: str | None = None
    reported: str = ""
    """What ingest was last told."""
    reports: int = 0


class MarkRow(Table, table=True):
    __tablename__ = "mark"
    __table_args__ = (Index("mark_by_call", "contest", "call"), {"sqlite_autoincrement": True})

    id: int = Field(default=None, primary_key=True)
    contest: str
    call: str
    qso: str
    """`QsoKey`, as JSON."""
    mark: str
    note: str | None
    evidence: int | None = Field(foreign_key="recording.id")
    evidence_at: float | None
    author: str
    made_at: datetime
