"""Crosscheck's tables."""

from datetime import datetime

from sqlalchemy import MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Run(Table, table=True):
    contest: str = Field(primary_key=True)
    revision: int = Field(primary_key=True)
    finished_at: datetime
    summary: str
    """`Summary`, as JSON."""
    kept: bool = False
    """An edition was made from it, so it is never pruned."""
