"""Standings and team tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import polars as pl

from qsojudge_api.results import Member, StandingRow, StandingTable, TeamRow, TeamTable
from qsojudge_domain import places
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.limits import past_operating_time
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import Qsos
from qsojudge_domain.rules.standings import Split, Standing, Team
from qsojudge_domain.ruling_words import band_words
from qsojudge_domain.text import Text, joined
from qsojudge_scoring.core.tallies import Account, Accountant, Key

_Parts = tuple[tuple[Split, str, Text], ...]
"""What a table is split by, with its value and that value's name."""


@dataclass(frozen=True)
class Ranked:
    """A table, with what the results leave out."""

    rule: Standing
    table: StandingTable
    positions: list[int]
    """Each row's place, also where places are not given."""

    def is_among(self, ids: Sequence[str]) -> bool:
        return self.table.id in ids or (self.rule.id in ids and not self.rule.also_whole)


class Ranker:
    def __init__(self, contest: Contest, stations: Stations, accountant: Accountant, whole: dict[Key, Account]) -> None:
        self._lines, self._rules, self._stations = contest.lines, contest.rules, stations
        self._accountant, self._whole = accountant, whole

    def standings(self, ranked: list[Entry]) -> list[Ranked]:
        tables = []
        for rule in self._rules.standings:
            entries = [entry for entry in ranked if rule.when.fits(entry)]
            cuts: dict[_Parts, dict[Key, Account]] = {}
            whole: list[tuple[_Parts, list[Entry]]] = [((), entries)] if rule.splits and rule.also_whole else []
            for parts, members in [*whole, *self._split(rule.splits, entries)] if entries else ():
                cut = tuple(each for each in parts if each[0] in ("band", "tour"))
                cuts[cut] = cuts[cut] if cut in cuts else self._accounts(rule, cut, entries)
                if scored := [(each, cuts[cut][each.key]) for each in members if each.key in cuts[cut]]:
                    tables.append(_table(rule, parts, scored, self._rules))
        return tables

    def _split(self, splits: Sequence[Split], entries: list[Entry]) -> Iterator[tuple[_Parts, list[Entry]]]:
        if not splits:
            yield (), entries
            return
        rules, kind = self._rules, splits[0]
        names = _names(kind, rules)
        groups = defaultdict(list)
        for entry in entries:
            if kind == "zone":
                values = [zone.id for zone in rules.zones if zone.when.fits(entry)][:1]
            elif kind in ("band", "tour"):
                values = [entry.part] if kind == "band" and entry.part else list(names)
            else:
                values = [getattr(entry, kind)]
            for value in filter(None, values):
                groups[value].append(entry)
        for value in [*(each for each in names if each in groups), *sorted(groups.keys() - names.keys())]:
            title = names.get(value) or places.title_of(kind, value, rules.places.subjects)
            for further, members in self._split(splits[1:], groups[value]):
                yield ((kind, value, title), *further), members

    def _accounts(self, rule: Standing, cut: _Parts, entries: list[Entry]) -> dict[Key, Account]:
        """Of the entries that have a place in such a table."""
        stations, rules = self._stations, self._rules
        only = [stations.fit(Qsos.model_validate({f"{kind}s": [value]})) for kind, value, _ in cut]
        only += [] if rule.qsos.is_any else [stations.fit(rule.qsos)]
        if not (only or rule.mode or rule.operating_time or rule.best_tours):
            return self._whole
        among = pl.all_horizontal(pl.col("entry").is_in([each.call for each in entries]), *only)
        if rule.operating_time:
            past = past_operating_time(
                self._lines.filter(pl.col("entry").is_in([each.call for each in entries])), rule.operating_time
            )
            among &= ~pl.col("row").is_in(past["row"].implode())
        if rule.mode:  # a single-mode entry has its whole score, with any penalty for its unreadable lines
            of_the_mode = {each.id for each in rules.categories if each.mode == rule.mode}
            among &= (pl.col("mode") == rule.mode) | pl.col("entry").is_in(
                [each.call for each in entries if each.category in of_the_mode]
            )
        if rule.best_tours:
            tours = [among & stations.fit(Qsos(tours=(int(each),))) for each in _names("tour", rules)]
            found = self._accountant.of_best_tours(entries, tours, rule.best_tours)
        else:
            found = self._accountant.accounts(entries, among)
        return {key: each for key, each in found.items() if each.tally.claimed_qsos or not only}


def _names(kind: Split, rules: Rules) -> dict[str, Text]:
    """The values that have an order of their own."""
    if kind == "subject":
        return {code: each.title for code, each in places.subjects(rules.places.subjects).by_code.items()}
    return {
        "zone": {each.id: each.title for each in rules.zones},
        "category": {each.id: each.in_words() for each in rules.categories},
        "district": places.DISTRICT_NAMES,
        "band": {str(each): band_words(each) for each in rules.bands},
        "tour": {str(each.tour): Text("tour {n}", "тур {n}").fill(n=each.tour) for each in rules.periods},
    }.get(kind, {})


def _table(rule: Standing, parts: _Parts, scored: list[tuple[Entry, Account]], rules: Rules) -> Ranked:
    def merit(account: Account) -> tuple[int | Fraction, ...]:
        tally = account.tally
        tie_breaks: dict[str, int | Fraction] = {
            "confirmed_share": Fraction(tally.credited_qsos, account.judged_qsos or 1),
            "credited_qsos": tally.credited_qsos,
            "multiplier": tally.multiplier or 0,
        }
        return tally.score, *(tie_breaks[name] for name in rules.ranking.tie_break)

    by_merit = sorted(
        ((merit(each), entry, each.tally) for entry, each in scored), key=lambda each: each[0], reverse=True
    )
    positions = _positions([each[0] for each in by_merit], rules)
    placed = rule.places and len(scored) >= (rule.least_entries or rules.ranking.least_entries)
    rows = [
        StandingRow(
            place=position if placed else None,
            call=entry.call,
            part=entry.part,
            subject=entry.subject,
            score=tally.score,
            claimed_qsos=tally.claimed_qsos,
            credited_qsos=tally.credited_qsos,
            multiplier=tally.multiplier,
        )
        for position, (_, entry, tally) in zip(positions, by_merit, strict=True)
    ]
    table_id = "/".join([rule.id, *(value for _, value, _ in parts)])
    title = joined(" — ", [rule.title, *(name for _, _, name in parts)])
    return Ranked(rule, StandingTable(id=table_id, title=title, clause=rule.clause or None, rows=rows), positions)


def _positions(merits: Sequence[Any], rules: Rules) -> list[int]:
    """Equals share a place."""
    first_with: dict[Any, int] = {}
    return [
        first_with.setdefault(merit, position if rules.ranking.gaps else len(first_with) + 1)
        for position, merit in enumerate(merits, 1)
    ]


def team_table(rule: Team, tables: list[Ranked], entries: dict[Key, Entry], rules: Rules) -> TeamTable:
    teams: dict[str, list[Member]] = defaultdict(list)
    counted: set[Key] = set()
    for group in rule.members:
        rows = [(row, each.table.id) for each in tables if each.is_among(group.standings) for row in each.table.rows]
        seats: dict[str, int] = defaultdict(int)
        for row, table_id in sorted(rows, key=lambda each: (-each[0].score, each[0].call)):
            key = row.call, row.part or ""
            if (team := getattr(entries[key], rule.by)) and key not in counted and seats[team] < group.best:
                teams[team].append(Member(call=row.call, standing=table_id, score=row.score))
                counted.add(key)
                seats[team] += 1
    totals = sorted((-sum(member.score for member in members), team) for team, members in teams.items())
    return TeamTable(
        id=rule.id,
        title=rule.title,
        clause=rule.clause or None,
        rows=[
            TeamRow(
                place=position if len(teams) >= rule.least_teams else None,
                subject=team,
                name=title.ru,
                title=title,
                score=-total,
                members=teams[team],
            )
            for position, (total, team) in zip(_positions([total for total, _ in totals], rules), totals, strict=True)
            for title in [places.title_of(rule.by, team, rules.places.subjects)]
        ],
    )
