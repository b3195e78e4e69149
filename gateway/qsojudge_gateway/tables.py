"""The gateway's tables."""

from datetime import datetime

from sqlalchemy import Index, MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Token(Table, table=True):
    __table_args__ = (Index("token_by_entry", "contest", "call"),)

    id: int | None = Field(default=None, primary_key=True)
    sha256: str = Field(unique=True)
    """Tokens are long and random, so a plain hash cannot be guessed back."""
    role: str
    name: str
    contest: str | None = None
    call: str | None = None
    created_at: datetime
    revoked_at: datetime | None = None
