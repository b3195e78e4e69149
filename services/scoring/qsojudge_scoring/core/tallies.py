"""Adds up each entry's score."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from qsojudge_api.results import Deduction, Tally
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.claims import with_raw_points
from qsojudge_domain.judging.counting import SCORED, subtotal, totals
from qsojudge_domain.judging.points import credited
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest, claimed, has_verdict, of_this_contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.base import Rounding
from qsojudge_domain.rules.scoring import IncompleteOperators, PerLine, TimesPoints
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Text, joined
from qsojudge_domain.verdicts import NOT_REMOVALS, VERDICT_NAMES

_INCOMPLETE = Text(
    "{percent}% for an operator's missing surname, name, patronymic or year of birth.",
    "{percent}% за отсутствие фамилии, имени, отчества или года рождения участника.",
)
_PER_LINE = Text("{lines} × {points} for: {verdicts}.", "{lines} × {points} за связи с пометкой: {verdicts}.")
_TIMES_POINTS = Text(
    "{times} × {points} points{multiplier} for {lines} QSO(s) marked: {verdicts}.",
    "{times} × очки {points}{multiplier} за связи ({lines}) с пометкой: {verdicts}.",
)
_MULTIPLIER = Text(" × multiplier {n}", " × множитель {n}")
_RULED = Text("By the judges' ruling: {reason}", "По решению судей: {reason}")

removed = of_this_contest & ~has_verdict(*NOT_REMOVALS) & ~pl.col("without_log")
Key = tuple[str, str]
"""An entry's call, and its part or nothing."""
Counts = Mapping[str, int]


@dataclass(frozen=True)
class Account:
    tally: Tally
    penalties: list[Deduction]
    removed_qsos: int
    no_log_qsos: int
    judged_qsos: int
    """Those claimed, less other days'. Shares are taken of these."""


class Accountant:
    def __init__(self, contest: Contest, stations: Stations) -> None:
        self._lines, self._stations, self._rules = contest.lines, stations, contest.rules
        self._rulings = rulings_by_entry(contest)

    def accounts(self, entries: list[Entry], among: pl.Expr | None = None) -> dict[Key, Account]:
        """As if the logs held only the lines `among`."""
        counts = self._counts(pl.lit(True) if among is None else among)
        return {each.key: self._account(each, [counts.get(each.key, Counter())]) for each in entries}

    def of_best_tours(self, entries: list[Entry], tours: list[pl.Expr], best: int) -> dict[Key, Account]:
        counts = list(map(self._counts, tours))

        def account(entry: Entry) -> Account:
            own = [each.get(entry.key, Counter()) for each in counts]
            return self._account(entry, sorted(own, key=lambda each: -self._account(entry, [each]).tally.score)[:best])

        return {each.key: account(each) for each in entries}

    def raw_scores(self) -> dict[Key, int]:
        found = totals(with_raw_points(self._lines, self._stations), self._stations)
        rows = found.select(*SCORED, "points", "bonus", "multiplier").iter_rows()
        return {
            (call, part): subtotal(points, bonus, multiplier, self._rules)
            for call, part, points, bonus, multiplier in rows
        }

    def _counts(self, among: pl.Expr) -> dict[Key, Counts]:
        costly = {}
        for index, rule in enumerate(self._rules.penalties):
            if isinstance(rule, PerLine):
                costly[f"lines{index}"] = has_verdict(*rule.verdicts) & of_this_contest
            elif isinstance(rule, TimesPoints):
                costs = costly[f"lines{index}"] = has_verdict(*rule.verdicts) & pl.col("claimable")
                costly[f"points{index}"] = pl.col("worth").cast(pl.Int64) * costs
        table = totals(
            self._lines,
            self._stations,
            among,
            claimed_qsos=claimed,
            judged=of_this_contest,
            credited_qsos=credited,
            removed=removed,
            no_log=of_this_contest & pl.col("without_log"),
            **costly,
        )
        return {(row.pop("entry"), row.pop("scored_as")): row for row in table.iter_rows(named=True)}

    def _account(self, entry: Entry, scored_apart: list[Counts]) -> Account:
        rules, counts = self._rules, Counter[str]()
        for each in scored_apart:
            counts.update(each)
        gross = sum(subtotal(each["points"], each["bonus"], each["multiplier"], rules) for each in scored_apart)
        penalties = [found for each in scored_apart for found in _before_multiplying(entry, each, rules)]
        left = max(0, gross - sum(each.points for each in penalties))
        penalties += _after_multiplying(entry, counts, left, rules)
        for ruling in self._rulings[entry.key]:
            if ruling.action == "penalty":
                points = ruling.points or _percent(left, ruling.percent or 0, "half_up")
                penalties.append(Deduction(code="ruling", clause=None, text=by_ruling(ruling), points=points))
        penalty = min(gross, sum(each.points for each in penalties))
        tally = Tally(
            score=gross - penalty,
            claimed_qsos=counts["claimed_qsos"],
            credited_qsos=counts["credited_qsos"],
            points=counts["points"],
            bonus=counts["bonus"],
            multiplier=counts["multiplier"] if rules.multipliers else None,
            penalty=penalty,
        )
        return Account(tally, penalties, counts["removed"], counts["no_log"], counts["judged"])


def rulings_by_entry(contest: Contest) -> dict[Key, list[Ruling]]:
    """Of a call's several entries, a ruling bears on the one that it names, or else on all. Points are taken off once."""
    found, entries = defaultdict(list), {entry.call: entry.scored for entry in contest.entries}
    for ruling in contest.rulings:
        own = entries.get(ruling.call, [])
        named = [each for each in own if not (each.part and ruling.part) or each.part == ruling.part]
        for each in named[:1] if ruling.points else named:
            found[each.key].append(ruling)
    return found


def by_ruling(ruling: Ruling) -> Text:
    return _RULED.fill(reason=ruling.reason)


def _before_multiplying(entry: Entry, counts: Counts, rules: Rules) -> Iterator[Deduction]:
    for index, rule in enumerate(rules.penalties):
        if isinstance(rule, TimesPoints) and (points := counts[f"points{index}"]) and rule.when.fits(entry):
            multiplier = _MULTIPLIER.fill(n=counts["multiplier"]) if rules.multipliers else ""
            text = _TIMES_POINTS.fill(
                times=rule.times,
                points=points,
                multiplier=multiplier,
                lines=counts[f"lines{index}"],
                verdicts=_names(rule),
            )
            cost = subtotal(rule.times * points, 0, counts["multiplier"], rules)
            yield Deduction(code=rule.kind, clause=rule.clause or None, text=text, points=cost)


def _after_multiplying(entry: Entry, counts: Counts, score: int, rules: Rules) -> Iterator[Deduction]:
    for index, rule in enumerate(rules.penalties):
        if isinstance(rule, PerLine) and (lines := counts[f"lines{index}"]):
            points, text = lines * rule.points, _PER_LINE.fill(lines=lines, points=rule.points, verdicts=_names(rule))
        elif isinstance(rule, IncompleteOperators) and entry.facts.incomplete:
            points, text = _percent(score, rule.percent, rule.rounding), _INCOMPLETE.fill(percent=rule.percent)
        else:
            continue
        if rule.when.fits(entry):
            yield Deduction(code=rule.kind, clause=rule.clause or None, text=text, points=points)


def _names(rule: PerLine | TimesPoints) -> Text:
    return joined(", ", [VERDICT_NAMES[each] for each in rule.verdicts])


def _percent(score: int, percent: int, rounding: Rounding) -> int:
    return (score * percent + {"down": 0, "half_up": 50, "up": 99}[rounding]) // 100
