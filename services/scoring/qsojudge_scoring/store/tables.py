"""Scoring's tables."""

from datetime import datetime

from sqlalchemy import MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Run(Table, table=True):
    """The results of one revision. Only the latest few are kept; an edition has its own copy."""

    contest: str = Field(primary_key=True)
    revision: int = Field(primary_key=True)
    finished_at: datetime
    results: str
    """`Results`, as JSON."""
    flags: str
    """A list of `Flag`, as JSON."""


class RunLines(Table, table=True):
    """A run's scored lines, as a parcel. They are large, and are kept for the latest run only."""

    __tablename__ = "run_lines"

    contest: str = Field(primary_key=True)
    revision: int = Field(primary_key=True)
    parcel: bytes


class LogText(Table, table=True):
    """The texts of an entry's lines in the latest run, which its parcel only names."""

    __tablename__ = "log_text"

    contest: str = Field(primary_key=True)
    key: str = Field(primary_key=True)
    packed: bytes


class PreviewRun(Table, table=True):
    """One side of a preview. It is deleted once it is read, or else after a day."""

    __tablename__ = "preview_run"

    id: str = Field(primary_key=True)
    contest: str
    revision: int
    finished_at: datetime
    results: str


class Edition(Table, table=True):
    """Published results. Only an erasure, or the withdrawal of its archive, changes a row."""

    contest: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    revision: int
    info: str
    """`EditionInfo`, as JSON."""
    results: str


class EditionFiles(Table, table=True):
    __tablename__ = "edition_files"

    contest: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    parcel: bytes
    archive: bytes
    """Never rewritten; empty once it is withdrawn."""


class PublishingRow(Table, table=True):
    """It stands only while an edition is being made."""

    __tablename__ = "publishing"

    contest: str = Field(primary_key=True)
    step: str
    share: float
    noted_at: datetime


class ProtestRow(Table, table=True):
    __tablename__ = "protest"

    contest: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    protester: str
    state: str
    protest: str
    """`Protest`, as JSON."""


class ClosedFlag(Table, table=True):
    __tablename__ = "closed_flag"

    contest: str = Field(primary_key=True)
    flag: str = Field(primary_key=True)
    author: str
    reason: str
    closed_at: datetime
