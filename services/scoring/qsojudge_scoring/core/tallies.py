"""Adds up each entry's score."""

from collections import defaultdict
from dataclasses import dataclass

import polars as pl

from qsojudge_api.results import Deduction, Tally
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.points import credited, firsts, subtotal
from qsojudge_domain.lines import Contest, claimed, has_verdict, of_this_contest
from qsojudge_domain.rules.scoring import PerLine, Rounding
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Text, joined
from qsojudge_domain.verdicts import NOT_REMOVALS, VERDICT_NAMES

_INCOMPLETE = Text(
    "{percent}% for an operator's missing surname, name, patronymic or year of birth.",
    "{percent}% за отсутствие фамилии, имени, отчества или года рождения участника.",
)
_PER_LINE = Text("{lines} × {points} for: {verdicts}.", "{lines} × {points} за связи с пометкой: {verdicts}.")
_RULED = Text("By the judges' ruling: {reason}", "По решению судей: {reason}")

removed = of_this_contest & ~has_verdict(*NOT_REMOVALS) & ~pl.col("without_log")


@dataclass(frozen=True)
class Account:
    tally: Tally
    penalties: list[Deduction]
    removed_qsos: int
    no_log_qsos: int
    judged_qsos: int
    """Those claimed, less other days'. Shares are taken of these."""


def accounts(contest: Contest, mode: str | None = None) -> dict[str, Account]:
    """Every entry's account; with a mode, from its lines in that mode alone."""
    rules = contest.rules
    costly = {
        f"costly{index}": (has_verdict(*each.verdicts) & of_this_contest).sum()
        for index, each in enumerate(rules.penalties)
        if isinstance(each, PerLine)
    }
    sums = (
        contest.lines.lazy()
        .filter(pl.col("mode") == mode if mode else True)
        .group_by("entry")
        .agg(
            claimed_qsos=claimed.sum(),
            judged=of_this_contest.sum(),
            credited_qsos=credited.sum(),
            points=pl.col("points").cast(pl.Int64).sum(),
            removed=removed.sum(),
            no_log=(of_this_contest & pl.col("without_log")).sum(),
            **costly,
        )
        .collect()
    )
    extras = firsts(contest.lines, contest.entries, rules, mode).group_by("entry").agg(pl.sum("bonus", "multiplier"))
    table = sums.join(extras, on="entry", how="left").with_columns(pl.col("bonus", "multiplier").fill_null(0))
    counts = {row["entry"]: row for row in table.iter_rows(named=True)}
    rulings = rulings_by_call(contest)
    return {
        entry.call: _account(entry, counts.get(entry.call) or defaultdict(int), rulings[entry.call], contest)
        for entry in contest.entries
    }


def rulings_by_call(contest: Contest) -> dict[str, list[Ruling]]:
    found = defaultdict(list)
    for ruling in contest.rulings:
        found[ruling.call].append(ruling)
    return found


def by_ruling(ruling: Ruling) -> Text:
    return _RULED.fill(reason=ruling.reason)


def _account(entry: Entry, counts: dict[str, int], rulings: list[Ruling], contest: Contest) -> Account:
    rules = contest.rules
    gross = subtotal(counts["points"], counts["bonus"], counts["multiplier"], rules)
    penalties = []
    for index, rule in enumerate(rules.penalties):
        if not rule.when.fits(entry):
            continue
        if isinstance(rule, PerLine) and (lines := counts[f"costly{index}"]):
            names = joined(", ", [VERDICT_NAMES[each] for each in rule.verdicts])
            points, text = lines * rule.points, _PER_LINE.fill(lines=lines, points=rule.points, verdicts=names)
        elif not isinstance(rule, PerLine) and entry.facts.incomplete:
            points, text = _percent(gross, rule.percent, rule.rounding), _INCOMPLETE.fill(percent=rule.percent)
        else:
            continue
        penalties.append(Deduction(code=rule.kind, clause=rule.clause or None, text=text, points=points))
    for ruling in rulings:
        if ruling.action == "penalty":
            points = ruling.points or _percent(gross, ruling.percent or 0, "half_up")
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


def _percent(score: int, percent: int, rounding: Rounding) -> int:
    return (score * percent + {"down": 0, "half_up": 50, "up": 99}[rounding]) // 100
