"""What moved between two sets of results."""

from pydantic import Field

from qsojudge_domain.entries import Status
from qsojudge_domain.model import Model
from qsojudge_domain.text import Text


class EntryState(Model):
    status: Status
    category: str | None = Field(examples=["SO-MIX"])
    score: int = Field(examples=[96])
    credited_qsos: int = Field(examples=[18])


class EntryMove(Model):
    call: str = Field(examples=["UA9AAA"])
    part: str | None = Field(None, description="Where a call has an entry for each band: that band.")
    before: EntryState | None = Field(description="Null if there was no such entry.")
    after: EntryState | None


class RowState(Model):
    place: int | None
    score: int


class RowMove(Model):
    table: str = Field(description="A standing or a team table.", examples=["SO-MIX"])
    title: Text | None = Field(None, description="That table's. Null in editions of release 0.1.")
    name: str = Field(description="A call, or a team's subject.", examples=["UA9AAA"])
    before: RowState | None = Field(description="Null if it was not in the table.")
    after: RowState | None


class Differences(Model):
    entries: list[EntryMove] = []
    rows: list[RowMove] = []
