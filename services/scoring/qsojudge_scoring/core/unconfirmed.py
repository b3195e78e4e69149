"""Logs that hardly any partner agrees with. Anybody can send one under the call of a station that sent none."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import cast

import polars as pl

from qsojudge_api.results import Cost, Flag, Reason
from qsojudge_domain.columns import ROW
from qsojudge_domain.entries import Status
from qsojudge_domain.judging.points import credited
from qsojudge_domain.lines import Contest, has_verdict, is_listening, of_partner
from qsojudge_domain.text import Text, joined, listed
from qsojudge_domain.verdicts import Verdict
from qsojudge_scoring.core.statuses import breach
from qsojudge_scoring.core.tallies import Account

_LOST_FOR_EACH_AGREEING = 4

_TEXT = Text(
    "Hardly any partner's line agrees with this log: {agreeing} of {of}. QSOs that others lose by it: {costs}. "
    "Make sure that it is this station's true log.",
    "С этим отчётом не сходятся отчёты корреспондентов: совпало строк {agreeing} из {of}. Связи, которые из-за него теряют "
    "другие: {costs}. Убедитесь, что это подлинный отчёт этой станции.",
)
_REMOVALS = Text("Removed because of such logs: {calls}.", "Из-за таких отчётов сняты с зачёта: {calls}.")

lost_to_the_other_log = has_verdict(
    Verdict.NOT_IN_LOG,
    Verdict.PARTNER_BUSTED_CALL,
    Verdict.BUSTED_CALL,
    Verdict.BAND_MISMATCH,
    Verdict.MODE_MISMATCH,
    Verdict.TIME_MISMATCH,
    Verdict.BUSTED_EXCHANGE,
    Verdict.PARTNER_BUSTED_EXCHANGE,
)


def unconfirmed_logs(
    contest: Contest, accounts: dict[str, Account], statuses: dict[str, tuple[Status, list[Reason]]]
) -> list[Flag]:
    lines = (
        contest.lines.lazy()
        .select(
            "entry",
            log=pl.coalesce(of_partner("entry"), "call"),
            agrees=credited & pl.col("partner").is_not_null(),
            absent=has_verdict(Verdict.NOT_IN_LOG),
            lost=lost_to_the_other_log & ~is_listening(contest.entries),
        )
        .filter(pl.col("agrees") | pl.col("lost"), pl.col("log") != pl.col("entry"))
        .collect()
    )
    agreeing = _agreeing_lines(lines.filter("agrees"))
    lost = lines.filter("lost")
    counts = lost.group_by("log").len()
    doubted = [log for log, count in counts.iter_rows() if agreeing.get(log, 0) * _LOST_FOR_EACH_AGREEING <= count]
    for call in lost.filter("absent")["entry"].unique():
        if statuses[call][0] == "removed" and (ring := _ring_against(call, lines, len(contest.entries))):
            doubted += ring if _hangs_on(sum(ring.values()), accounts[call], statuses[call][1], contest) else []
    losses: dict[str, dict[str, int]] = defaultdict(dict)
    in_all: Counter[str] = Counter()
    for log, entry, count in lost.filter(pl.col("log").is_in(doubted)).group_by("log", "entry").len().iter_rows():
        losses[log][entry] = count
        in_all[entry] += count
    removed = {call for call, count in in_all.items() if _hangs_on(count, accounts[call], statuses[call][1], contest)}
    return [_flag(log, agreeing.get(log, 0), losses[log], removed) for log in sorted(losses)]


def _agreeing_lines(links: pl.DataFrame) -> dict[str, int]:
    """Made-up logs may bear each other out, so only the largest body of logs that are linked by agreeing lines counts."""
    one, other = (links[each].to_physical() for each in ("entry", "log"))
    group = pl.int_range(0, cast(int, max(one.max() or 0, other.max() or 0)) + 1, dtype=ROW, eager=True)
    apart = pl.DataFrame({"one": one, "other": other}).cast(ROW)
    while not apart.is_empty():  # each group joins the lowest of those that it has a link with
        lowest = (
            apart.lazy()
            .group_by(at=pl.max_horizontal("one", "other"))
            .agg(to=pl.min_horizontal("one", "other").min())
            .collect()
        )
        group.scatter(lowest["at"], lowest["to"])
        while not (further := group.gather(group)).equals(group):
            group = further
        apart = apart.select(pl.lit(group).gather(pl.col(each)).alias(each) for each in apart.columns)
        apart = apart.filter(pl.col("one") != pl.col("other"))
    counts = links.group_by("log").len().with_columns(group=pl.lit(group).gather(pl.col("log").to_physical()))
    size = pl.len().over("group")
    return dict(counts.filter(size == size.max()).select("log", "len").iter_rows())


def _ring_against(call: str, lines: pl.DataFrame, entries: int) -> dict[str, int]:
    """Logs that hold none of the entry's QSOs with them, and agree with little but each other. Gives what each costs it."""
    own = lines.filter(entry=call)
    denying = own.group_by("log").agg(pl.all("absent"), pl.len()).filter("absent")
    if not (own["agrees"].any() and 2 <= len(denying) <= entries / 2):
        return {}
    among = denying["log"].implode()
    outside = lines.filter("agrees", pl.col("log").is_in(among), ~pl.col("entry").is_in(among))
    borne_out = outside.group_by("log").agg(pl.n_unique("entry")).filter(pl.col("entry") > 1)
    return dict(denying.join(borne_out, "log", "anti").select("log", "len").iter_rows())


def _hangs_on(count: int, account: Account, reasons: list[Reason], contest: Contest) -> bool:
    """Whether the entry would not have been removed if those logs had never come."""
    if not reasons or any(reason.code != "removed_qsos" for reason in reasons):
        return False
    without = replace(account, removed_qsos=account.removed_qsos - count, no_log_qsos=account.no_log_qsos + count)
    return not any(breach(rule, without, 0) for rule in contest.rules.removals)


def _flag(log: str, agreeing: int, losses: dict[str, int], removed: set[str]) -> Flag:
    costs = [
        Cost(call=call, qsos=count, removed=call in removed)
        for call, count in sorted(losses.items(), key=lambda each: (-each[1], each[0]))
    ]
    text = _TEXT.fill(
        agreeing=agreeing,
        of=agreeing + sum(losses.values()),
        costs=listed([f"{each.call} ({each.qsos})" for each in costs]),
    )
    victims = [each.call for each in costs if each.removed]
    return Flag(
        call=log,
        kind="unconfirmed_log",
        clause=None,
        text=joined(" ", [text, _REMOVALS.fill(calls=listed(victims))]) if victims else text,
        costs=costs,
        blocks=["preliminary", "final"] if victims else [],
    )
