"""Finds rows in the tables of the results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Literal, NamedTuple

from qsojudge_api.results import EntryResult, Results, StandingRow, Table, TeamRow
from qsojudge_api.standings import RowOnPage, StationOnPage, TablePage, TeamOnPage, UnrankedOnPage
from qsojudge_domain import places
from qsojudge_domain.awards import AwardKind
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.core.tallies import Key

_UNRANKED = Table(id="-", title=Text("Not ranked", "Вне зачёта"), clause=None)
_ON_PAGE: dict[str, type[RowOnPage]] = {"stations": StationOnPage, "teams": TeamOnPage, "unranked": UnrankedOnPage}


class _Row(NamedTuple):
    calls: str
    place: int
    """In the list of places."""
    row: StandingRow | TeamRow | EntryResult


class _Table(NamedTuple):
    head: Table
    kind: Literal["stations", "teams", "unranked"]
    rows: list[_Row]


class Listing:
    def __init__(self, results: Results, subjects: str | None) -> None:
        self._results, self._subjects = results, subjects

    @cached_property
    def placings(self) -> dict[Key, list[dict[str, object]]]:
        found = defaultdict(list)
        for table in self._results.standings:
            said = {"standing": table.id, "title": table.title, "of": len(table.rows)}
            for row in table.rows:
                found[row.call, row.part or ""].append(said | {"place": row.place, "score": row.score})
        return found

    @cached_property
    def awards(self) -> dict[Key, list[AwardKind]]:
        found = defaultdict(list)
        for award in self._results.awards:
            found[award.call or "", award.part or ""].append(award.kind)
        return found

    def pages(self, only: str, search: str, offset: int, limit: int, language: Language) -> Iterator[TablePage]:
        """Every table that has rows. With `only`, the others come without them."""
        tables, titles = self._indexed
        names, call = [each(language) for each in titles], as_call(search)
        named = [search.casefold() in each.casefold() for each in names]
        for head, kind, rows in tables:
            found: Sequence[_Row] = rows if only in ("", head.id) else ()
            found = [each for each in found if named[each.place] or call in each.calls] if search else found
            yield TablePage(
                id=head.id,
                title=head.title,
                clause=head.clause,
                kind=kind,
                size=len(rows),
                total=len(found),
                next_offset=offset + limit if offset + limit < len(found) else None,
                rows=[
                    _ON_PAGE[kind](**vars(each.row), where=names[each.place]) for each in found[offset : offset + limit]
                ],
            )

    @cached_property
    def _indexed(self) -> tuple[list[_Table], list[Text]]:
        results, titles = self._results, list[Text]()
        countries = {each.call: each.country for each in results.entries}

        @cache
        def place(subject: str | None, country: str | None, title: Text | None = None) -> int:
            known = places.subject_title(subject, self._subjects) if subject else places.country_title(country or "")
            titles.append(title or known)
            return len(titles) - 1

        def station(row: StandingRow | EntryResult) -> _Row:
            return _Row(row.call, place(row.subject, countries[row.call]), row)

        def team(row: TeamRow) -> _Row:
            return _Row("\n".join(each.call for each in row.members), place(row.subject, None, row.title), row)

        tables = [
            *(_Table(each, "stations", list(map(station, each.rows))) for each in results.standings),
            *(_Table(each, "teams", list(map(team, each.rows))) for each in results.teams),
            _Table(_UNRANKED, "unranked", [station(each) for each in results.entries if each.status != "ranked"]),
        ]
        return [each for each in tables if each.rows], titles
