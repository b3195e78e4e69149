"""Gives each line its verdict: the first that applies, and then a judge's ruling."""

from dataclasses import replace

import polars as pl

from qsojudge_crosscheck.core.listeners import judge_listeners
from qsojudge_crosscheck.core.pairing import pair
from qsojudge_domain.bands import BANDS
from qsojudge_domain.columns import ROW, VERDICT, WORD
from qsojudge_domain.judging.mends import mends_in_force, named_by, with_mends
from qsojudge_domain.judging.other_days import on_another_day
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import earns_points, rounded, with_worth
from qsojudge_domain.judging.qso_keys import ruled_rows
from qsojudge_domain.judging.repeats import with_repeats
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import (
    Contest,
    code,
    first_that_applies,
    has_verdict,
    is_listening,
    looked_up,
    of_partner,
    partners_code,
    readable,
    verdict,
    with_found,
)
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.threads import at_once
from qsojudge_domain.verdicts import Verdict

paired = pl.col("partner").is_not_null()
bands_differ = code("band") != partners_code("band")
miscopied_call = code("call") != partners_code("entry")
partner_miscopied_call = partners_code("call") != code("entry")


def check(contest: Contest) -> pl.DataFrame:
    """The contest's lines, with the columns of `columns.CHECKING`."""
    return with_rulings(before_rulings(contest), contest)


def before_rulings(contest: Contest) -> pl.DataFrame:
    """Of the rulings, it heeds only the mends."""
    contest = replace(contest, rulings=mends_in_force(contest.rulings))
    rules, listening = contest.rules, is_listening(contest.entries)
    takes_part = readable & ~listening & rules.checking.cross_check
    stations = {entry.call for entry in contest.entries if entry.kind != "listener"}
    mended = with_mends(contest.lines, contest.rulings, rules)
    named = _with_calls_as_signed(_with_calls_as_entered(mended, contest), contest)
    partner, lines = at_once(
        lambda: pair(named, takes_part, rules, "station_known_to_others" in contest.corrections),
        lambda: with_own_verdicts(mended, Stations.of(contest)),
    )
    lines = lines.with_columns(*named.select("own", "call", "logged_call"), partner)
    no_file = _on_a_band_without_file(lines) if "band_without_file" in contest.corrections else False
    lines = lines.with_columns(
        without_log=takes_part & ~paired & (~pl.col("call").is_in(list(stations)) | no_file),
        other_day=on_another_day(rules) & ~paired if "other_days" in contest.corrections else False,
    )
    lines = lines.with_columns(systematic=_in_systematic_error(lines, rules))
    lines = lines.with_columns(
        own_verdict=pl.when("systematic").then(verdict(Verdict.SYSTEMATIC_ERROR)).otherwise("own_verdict"),
        verdict=_against_the_other_log(rules) if rules.checking.cross_check else verdict(Verdict.OK),
    )
    lines = _with_partial_credit(lines, contest)
    lines = with_repeats(
        lines, ~listening & (has_verdict(Verdict.OK) | (pl.col("partial") > 0).fill_null(False)), rules
    )
    lines = with_found(lines, judge_listeners(lines, listening, stations, rules)).with_columns(
        verdict=pl.coalesce("own_verdict", "heard", "repeat_verdict", "verdict"),
        partial=pl.when(pl.coalesce("own_verdict", "heard", "repeat_verdict").is_null()).then("partial"),
    )
    return lines.drop("own_verdict", "heard", "repeat_verdict", "systematic")


def _with_calls_as_entered(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """A station whose lines say that it sent another call than its header has answers to both."""
    calls = {entry.call for entry in contest.entries}
    claims: dict[str, list[str]] = {}
    for entry in contest.entries:
        if entry.alias and entry.alias not in calls:
            claims.setdefault(entry.alias, []).append(entry.call)
    aliases = {alias: owners[0] for alias, owners in claims.items() if len(owners) == 1}
    lines = lines.with_columns(logged_call="call")
    if not aliases:
        return lines
    return lines.with_columns(pl.coalesce(looked_up(call, aliases, WORD), call).alias(call) for call in ("own", "call"))


def _with_calls_as_signed(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """Under a mend, a station answers to another call for the time of the mended lines."""
    calls, tolerance = {entry.call for entry in contest.entries}, contest.rules.checking.tolerance
    for ruling in mends_in_force(contest.rulings):
        if ruling.mend and (signed := ruling.mend.call) and signed not in calls:
            minutes = pl.col("minute").filter(named_by(ruling))
            then = pl.col("minute").is_between(minutes.min() - tolerance, minutes.max() + tolerance)
            lines = lines.with_columns(
                call=pl.when(then, call=signed).then(pl.lit(ruling.call, WORD)).otherwise("call")
            )
    return lines


def _on_a_band_without_file(lines: pl.DataFrame) -> pl.Expr:
    """The other station's log came as files for single bands, and none is for this one."""
    files = lines.filter(pl.col("part").is_in(BANDS)).select("entry", "band").unique()
    if files.is_empty():
        return pl.lit(False)
    by_band = files.join(lines.filter(~pl.col("part").is_in(BANDS)).select("entry").unique(), "entry", "anti")
    missing = lines.filter(pl.col("call").is_in(by_band["entry"].implode()), pl.col("band").is_not_null())
    return pl.col("row").is_in(
        missing.join(by_band.rename({"entry": "call"}), ["call", "band"], "anti")["row"].implode()
    )


def _modes_differ(rules: Rules) -> pl.Expr:
    return (code("mode") != partners_code("mode")) & rules.checking.compare_modes


def _times_differ(rules: Rules) -> pl.Expr:
    return (code("minute") - partners_code("minute")).abs() > rules.checking.tolerance


def _in_systematic_error(lines: pl.DataFrame, rules: Rules) -> pl.Expr:
    """In a run of paired lines with a wrong band, or a wrong time, that is longer than the partner's run."""
    if not rules.checking.systematic_run:
        return pl.lit(False)
    mismatch = first_that_applies(
        (bands_differ, Verdict.BAND_MISMATCH), (~_modes_differ(rules) & _times_differ(rules), Verdict.TIME_MISMATCH)
    )
    runs = (
        lines.select("row", "entry", "part", "partner", mismatch=mismatch)
        .filter(paired)
        .with_columns(run=pl.struct("entry", "part", "mismatch").rle_id())
        .filter(pl.col("mismatch").is_not_null())
        .with_columns(length=pl.len().over("run"))
    )
    both = runs.join(runs.select(partner="row", partner_length="length"), on="partner")
    at_fault = both.filter(
        pl.col("length") >= rules.checking.systematic_run, pl.col("length") > pl.col("partner_length")
    )
    return pl.col("row").is_in(at_fault["row"].implode())


def _against_the_other_log(rules: Rules) -> pl.Expr:
    def miscopied(field: ExchangeField) -> pl.Expr:
        is_missing = (pl.col(field.received) == "") & (not field.optional)
        return (code(field.received) != partners_code(field.sent)) | is_missing

    checking = rules.checking
    partner_is_to_blame = of_partner("systematic")
    miscopied_exchange = pl.any_horizontal(map(miscopied, rules.compared))
    partner_miscopied_exchange = miscopied_exchange.gather(pl.col("partner"))
    return first_that_applies(
        (pl.col("without_log"), Verdict.NO_LOG),
        (~paired, Verdict.NOT_IN_LOG),
        (miscopied_call, Verdict.BUSTED_CALL),
        (partner_miscopied_call & (checking.busted_call == "both"), Verdict.PARTNER_BUSTED_CALL),
        (bands_differ & ~partner_is_to_blame, Verdict.BAND_MISMATCH),
        (_modes_differ(rules), Verdict.MODE_MISMATCH),
        (_times_differ(rules) & ~partner_is_to_blame, Verdict.TIME_MISMATCH),
        (miscopied_exchange, Verdict.BUSTED_EXCHANGE),
        (partner_miscopied_exchange & (checking.busted_exchange == "both"), Verdict.PARTNER_BUSTED_EXCHANGE),
        (paired, Verdict.OK),
    )


def _with_partial_credit(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    checking, vouched_for = contest.rules.checking, pl.col("without_log")
    if (credit := checking.no_log_credit) and credit.least_logs > 1:
        absent = (
            lines.lazy().filter("without_log", ~pl.col("other_day")).group_by("call").agg(logs=pl.n_unique("entry"))
        )
        vouched_for &= pl.col("call").is_in(
            absent.filter(pl.col("logs") >= credit.least_logs).collect()["call"].implode()
        )
    fixed = {Verdict.BUSTED_EXCHANGE: checking.busted_exchange_points, Verdict.NO_LOG: credit and credit.points}
    kept = {each: pl.lit(points, pl.Int32) for each, points in fixed.items() if points is not None}
    if checking.shares:
        worth = pl.lit(with_worth(lines, Stations.of(replace(contest, lines=lines)))["worth"]).cast(pl.Int64)
        shares = {
            each: rounded(worth * rule.percent / 100, rule.rounding)
            for rule in reversed(checking.shares)
            for each in rule.verdicts
        }
        kept = shares | kept
    partial = (
        pl.when(vouched_for if each == Verdict.NO_LOG else has_verdict(each)).then(points)
        for each, points in kept.items()
    )
    in_full = vouched_for & bool(credit and Verdict.NO_LOG not in kept)
    return lines.with_columns(
        partial=pl.coalesce(*partial, pl.lit(None, pl.Int32)),
        verdict=pl.when(in_full).then(verdict(Verdict.OK)).otherwise("verdict"),
    )


def with_rulings(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    rows = ruled_rows(contest.lines, contest.rulings)
    for ruling in mends_in_force(contest.rulings):
        if not ruling.counts:
            rows[ruling.id] = lines.filter(named_by(ruling), earns_points)["row"].to_list()
    latest = {row: ruling for ruling in contest.rulings for row in rows.get(ruling.id, ())}
    rulings = pl.DataFrame(
        [
            (row, each.id, (Verdict.OK if each.action == "credit" else Verdict.RULED_OUT).value)
            for row, each in latest.items()
        ],
        schema={"row": ROW, "ruling": pl.Int32(), "ruled": VERDICT},
        orient="row",
    )
    ruled = pl.col("ruling").is_not_null()
    return (
        with_found(lines, rulings)
        .with_columns(
            overruled=pl.when(ruled).then("verdict"),
            verdict=pl.coalesce("ruled", "verdict"),
            partial=pl.when(~ruled).then("partial"),
        )
        .drop("ruled")
    )
