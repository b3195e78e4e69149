"""Gives each line its verdict: the first that applies, and then a judge's ruling."""

import polars as pl

from qsojudge_crosscheck.core.listeners import judge_listeners
from qsojudge_crosscheck.core.pairing import pair
from qsojudge_domain.bands import BANDS
from qsojudge_domain.columns import ROW, VERDICT, WORD
from qsojudge_domain.judging.mends import mends_in_force, named_by, with_mends
from qsojudge_domain.judging.other_days import on_another_day
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import earns_points
from qsojudge_domain.judging.qso_keys import ruled_rows
from qsojudge_domain.judging.repeats import with_repeats
from qsojudge_domain.lines import (
    Contest,
    first_that_applies,
    has_verdict,
    is_listening,
    looked_up,
    of_partner,
    readable,
    verdict,
)
from qsojudge_domain.rules import Rules
from qsojudge_domain.verdicts import Verdict


def _differ(word: pl.Expr, other: pl.Expr) -> pl.Expr:
    """By their codes, which is quicker than by their letters."""
    return word.to_physical() != other.to_physical()


paired = pl.col("partner").is_not_null()
bands_differ = paired & pl.col("band").to_physical().ne_missing(of_partner("band").to_physical())
modes_differ = _differ(pl.col("mode"), of_partner("mode"))
miscopied_call = _differ(pl.col("call"), of_partner("entry"))
partner_miscopied_call = _differ(of_partner("call"), pl.col("entry"))


def check(contest: Contest) -> pl.DataFrame:
    """The contest's lines, with the columns of `columns.CHECKING`."""
    rules, listening = contest.rules, is_listening(contest.entries)
    stations = {entry.call for entry in contest.entries if entry.kind != "listener"}
    lines = with_own_verdicts(with_mends(contest.lines, contest.rulings, rules), contest.entries, rules)
    lines = _with_calls_as_signed(_with_calls_as_entered(lines, contest), contest)
    lines = lines.with_columns(
        pair(lines, readable & ~listening, rules, "station_known_to_others" in contest.corrections)
    )
    no_file = _on_a_band_without_file(lines) if "band_without_file" in contest.corrections else False
    lines = lines.with_columns(
        without_log=readable & ~listening & ~paired & (~pl.col("call").is_in(list(stations)) | no_file),
        other_day=on_another_day(rules) & ~paired if "other_days" in contest.corrections else False,
    )
    lines = lines.with_columns(systematic=_in_systematic_error(lines, rules))
    lines = lines.with_columns(
        own_verdict=pl.when("systematic").then(verdict(Verdict.SYSTEMATIC_ERROR)).otherwise("own_verdict"),
        verdict=_against_the_other_log(rules),
    )
    lines = _with_partial_credit(lines, rules)
    lines = with_repeats(
        lines, ~listening & (has_verdict(Verdict.OK) | (pl.col("partial") > 0).fill_null(False)), rules
    )
    heard = lines.select("row").join(
        judge_listeners(lines, listening, stations, rules), "row", "left", maintain_order="left"
    )
    lines = lines.with_columns(heard).with_columns(
        verdict=pl.coalesce("own_verdict", "heard", "repeat_verdict", "verdict"),
        partial=pl.when(pl.coalesce("own_verdict", "heard", "repeat_verdict").is_null()).then("partial"),
    )
    return _with_rulings(lines, contest).drop("own_verdict", "heard", "repeat_verdict", "systematic")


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


def _times_differ(rules: Rules) -> pl.Expr:
    return (pl.col("minute") - of_partner("minute")).abs() > rules.checking.tolerance


def _in_systematic_error(lines: pl.DataFrame, rules: Rules) -> pl.Expr:
    """In a run of paired lines with a wrong band, or a wrong time, that is longer than the partner's run."""
    if not rules.checking.systematic_run:
        return pl.lit(False)
    mismatch = first_that_applies(
        (bands_differ, Verdict.BAND_MISMATCH), (~modes_differ & _times_differ(rules), Verdict.TIME_MISMATCH)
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
    def miscopied(received: pl.Expr, sent: pl.Expr) -> pl.Expr:
        return _differ(received, sent) | ~_differ(received, pl.lit("", WORD))

    checking = rules.checking
    partner_is_to_blame = of_partner("systematic")
    miscopied_exchange = pl.any_horizontal(miscopied(pl.col(f.received), of_partner(f.sent)) for f in rules.compared)
    partner_miscopied_exchange = miscopied_exchange.gather(pl.col("partner"))
    return first_that_applies(
        (pl.col("without_log"), Verdict.NO_LOG),
        (~paired, Verdict.NOT_IN_LOG),
        (miscopied_call, Verdict.BUSTED_CALL),
        (partner_miscopied_call & (checking.busted_call == "both"), Verdict.PARTNER_BUSTED_CALL),
        (bands_differ & ~partner_is_to_blame, Verdict.BAND_MISMATCH),
        (modes_differ, Verdict.MODE_MISMATCH),
        (_times_differ(rules) & ~partner_is_to_blame, Verdict.TIME_MISMATCH),
        (miscopied_exchange, Verdict.BUSTED_EXCHANGE),
        (partner_miscopied_exchange & (checking.busted_exchange == "both"), Verdict.PARTNER_BUSTED_EXCHANGE),
        (paired, Verdict.OK),
    )


def _with_partial_credit(lines: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    partial = pl.when(has_verdict(Verdict.BUSTED_EXCHANGE)).then(
        pl.lit(rules.checking.busted_exchange_points, pl.Int32)
    )
    credit = rules.checking.no_log_credit
    if credit is None:
        return lines.with_columns(partial=partial)
    absent = lines.filter("without_log", ~pl.col("other_day")).group_by("call").agg(logs=pl.col("entry").n_unique())
    well_known = absent.filter(pl.col("logs") >= credit.least_logs)["call"].implode()
    vouched_for = pl.col("without_log") & pl.col("call").is_in(well_known)
    if credit.points is None:
        return lines.with_columns(
            partial=partial, verdict=pl.when(vouched_for).then(verdict(Verdict.OK)).otherwise("verdict")
        )
    return lines.with_columns(partial=pl.when(vouched_for).then(pl.lit(credit.points, pl.Int32)).otherwise(partial))


def _with_rulings(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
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
        lines.with_columns(lines.select("row").join(rulings, on="row", how="left", maintain_order="left"))
        .with_columns(
            overruled=pl.when(ruled).then("verdict"),
            verdict=pl.coalesce("ruled", "verdict"),
            partial=pl.when(~ruled).then("partial"),
        )
        .drop("ruled")
    )
