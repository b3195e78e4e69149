"""What moved between two sets of results."""

from collections.abc import Mapping
from typing import TypeVar

from pydantic import BaseModel, Field

from qsojudge_domain.entries import Status
from qsojudge_scoring.core.results import Results

K = TypeVar("K")
V = TypeVar("V")


class EntryState(BaseModel):
    status: Status
    category: str | None = Field(examples=["SO-MIX"])
    score: int = Field(examples=[96])
    credited_qsos: int = Field(examples=[18])


class EntryMove(BaseModel):
    call: str = Field(examples=["UA9AAA"])
    before: EntryState | None = Field(description="Null if there was no such entry.")
    after: EntryState | None


class RowState(BaseModel):
    place: int | None
    score: int


class RowMove(BaseModel):
    table: str = Field(description="A standing or a team table.", examples=["SO-MIX"])
    name: str = Field(description="A call, or a team's subject.", examples=["UA9AAA"])
    before: RowState | None = Field(description="Null if it was not in the table.")
    after: RowState | None


class Differences(BaseModel):
    entries: list[EntryMove] = []
    rows: list[RowMove] = []


def differences(before: Results, after: Results) -> Differences:
    return Differences(
        entries=[
            EntryMove(call=call, before=old, after=new) for call, old, new in _moves(_entries(before), _entries(after))
        ],
        rows=[
            RowMove(table=key[0], name=key[1], before=old, after=new)
            for key, old, new in _moves(_rows(before), _rows(after))
        ],
    )


def _moves(before: Mapping[K, V], after: Mapping[K, V]) -> list[tuple[K, V | None, V | None]]:
    return [(key, before.get(key), after.get(key)) for key in {**after, **before} if before.get(key) != after.get(key)]


def _entries(results: Results) -> dict[str, EntryState]:
    return {entry.call: EntryState.model_validate(entry, from_attributes=True) for entry in results.entries}


def _rows(results: Results) -> dict[tuple[str, str], RowState]:
    stations = {
        (table.id, row.call): RowState(place=row.place, score=row.score)
        for table in results.standings
        for row in table.rows
    }
    return stations | {
        (table.id, row.subject): RowState(place=row.place, score=row.score)
        for table in results.teams
        for row in table.rows
    }
