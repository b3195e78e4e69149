"""Scoring's tables."""

from datetime import datetime

from sqlalchemy import MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Run(Table, table=True):
    """The results of one revision."""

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
