"""Standings and team tables."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from qsojudge_api.results import Member, StandingRow, StandingTable, TeamRow, TeamTable
from qsojudge_domain import places
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.standings import Standing, Team
from qsojudge_domain.text import Text, joined
from qsojudge_scoring.core.tallies import Account, accounts


@dataclass(frozen=True)
class Ranked:
    """A table, with what the results leave out."""

    rule: Standing
    table: StandingTable
    positions: list[int]
    """Each row's place, also where places are not given."""

    def is_among(self, ids: Sequence[str]) -> bool:
        return self.table.id in ids or (self.rule.id in ids and not self.rule.also_whole)


def standings(contest: Contest, ranked: list[Entry], whole: dict[str, Account]) -> list[Ranked]:
    rules = contest.rules
    in_mode = cache(lambda mode: accounts(contest, mode))

    def account(entry: Entry, rule: Standing) -> Account:
        category = rules.category(entry.category)
        as_a_whole = rule.mode is None or (category is not None and category.mode == rule.mode)
        return (whole if as_a_whole else in_mode(rule.mode))[entry.call]

    return [
        _table(rule, part, [(entry, account(entry, rule)) for entry in entries], rules)
        for rule in rules.standings
        for part, entries in _split(rule, [entry for entry in ranked if rule.when.fits(entry)], rules)
    ]


def _split(rule: Standing, entries: list[Entry], rules: Rules) -> Iterator[tuple[tuple[str, Text] | None, list[Entry]]]:
    if entries and (rule.split is None or rule.also_whole):
        yield None, entries
    if rule.split is None:
        return
    part_of: Callable[[Entry], str | None] = {
        "zone": lambda entry: next((zone.id for zone in rules.zones if zone.when.fits(entry)), None),
        "district": lambda entry: entry.district,
        "subject": lambda entry: entry.subject,
        "country": lambda entry: entry.country,
    }[rule.split]
    names = {
        "zone": {zone.id: zone.title for zone in rules.zones},
        "district": places.DISTRICT_NAMES,
        "subject": {code: each.title for code, each in places.subjects(rules.places.subjects).by_code.items()},
    }.get(rule.split, {})
    groups = defaultdict(list)
    for entry in entries:
        if part := part_of(entry):
            groups[part].append(entry)
    for part in [*(part for part in names if part in groups), *sorted(groups.keys() - names.keys())]:
        title = places.country_title(part) if rule.split == "country" else names.get(part, Text(part, part))
        yield (part, title), groups[part]


def _table(rule: Standing, part: tuple[str, Text] | None, scored: list[tuple[Entry, Account]], rules: Rules) -> Ranked:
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
    positions = _positions([each[0] for each in by_merit])
    placed = rule.places and len(scored) >= (rule.least_entries or rules.ranking.least_entries)
    rows = [
        StandingRow(
            place=position if placed else None,
            call=entry.call,
            subject=entry.subject,
            score=tally.score,
            claimed_qsos=tally.claimed_qsos,
            credited_qsos=tally.credited_qsos,
            multiplier=tally.multiplier,
        )
        for position, (_, entry, tally) in zip(positions, by_merit, strict=True)
    ]
    table_id, title = (f"{rule.id}/{part[0]}", joined(" — ", [rule.title, part[1]])) if part else (rule.id, rule.title)
    return Ranked(rule, StandingTable(id=table_id, title=title, clause=rule.clause or None, rows=rows), positions)


def _positions(merits: Sequence[Any]) -> list[int]:
    """Equals share a place: 1, 1, 3."""
    first_with: dict[Any, int] = {}
    return [first_with.setdefault(merit, position) for position, merit in enumerate(merits, 1)]


def team_table(rule: Team, tables: list[Ranked], rules: Rules) -> TeamTable:
    teams: dict[str, list[Member]] = defaultdict(list)
    counted: set[str] = set()
    for group in rule.members:
        rows = [(row, each.table.id) for each in tables if each.is_among(group.standings) for row in each.table.rows]
        seats: dict[str, int] = defaultdict(int)
        for row, table_id in sorted(rows, key=lambda each: (-each[0].score, each[0].call)):
            if row.subject and row.call not in counted and seats[row.subject] < group.best:
                teams[row.subject].append(Member(call=row.call, standing=table_id, score=row.score))
                counted.add(row.call)
                seats[row.subject] += 1
    totals = sorted((-sum(member.score for member in members), subject) for subject, members in teams.items())
    subjects = places.subjects(rules.places.subjects).by_code
    return TeamTable(
        id=rule.id,
        title=rule.title,
        clause=rule.clause or None,
        rows=[
            TeamRow(
                place=position if len(teams) >= rule.least_teams else None,
                subject=subject,
                name=subjects[subject].name,
                score=-total,
                members=teams[subject],
            )
            for position, (total, subject) in zip(_positions([total for total, _ in totals]), totals, strict=True)
        ],
    )
