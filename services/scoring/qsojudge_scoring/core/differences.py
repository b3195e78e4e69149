"""What moved between two sets of results."""

from collections.abc import Mapping
from itertools import chain
from typing import TypeVar

from qsojudge_api.differences import Differences, EntryMove, EntryState, RowMove, RowState
from qsojudge_api.results import Results, StandingTable, TeamTable

K = TypeVar("K")
V = TypeVar("V")


def differences(before: Results, after: Results) -> Differences:
    titles = {
        table.id: table.title
        for each in (before, after)
        for table in chain[StandingTable | TeamTable](each.standings, each.teams)
    }
    return Differences(
        entries=[
            EntryMove(call=key[0], part=key[1], before=old, after=new)
            for key, old, new in _moves(_entries(before), _entries(after))
        ],
        rows=[
            RowMove(table=key[0], title=titles[key[0]], name=key[1], before=old, after=new)
            for key, old, new in _moves(_rows(before), _rows(after))
        ],
    )


def _moves(before: Mapping[K, V], after: Mapping[K, V]) -> list[tuple[K, V | None, V | None]]:
    return [(key, before.get(key), after.get(key)) for key in {**after, **before} if before.get(key) != after.get(key)]


def _entries(results: Results) -> dict[tuple[str, str | None], EntryState]:
    return {
        (entry.call, entry.part): EntryState.model_validate(entry, from_attributes=True) for entry in results.entries
    }


def _rows(results: Results) -> dict[tuple[str, str, str | None], RowState]:
    stations = {
        (table.id, row.call, row.part): RowState(place=row.place, score=row.score)
        for table in results.standings
        for row in table.rows
    }
    return stations | {
        (table.id, row.subject, None): RowState(place=row.place, score=row.score)
        for table in results.teams
        for row in table.rows
    }
