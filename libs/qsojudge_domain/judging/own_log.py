"""Verdicts that follow from a line and its own log, whatever the partner logged."""

from collections.abc import Iterable

import polars as pl

from qsojudge_domain import callsigns
from qsojudge_domain.columns import ROW, WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import entry_is, first_that_applies, for_each_word, looked_up, readable, time_order
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.verdicts import Verdict

in_period = pl.col("tour").is_not_null()


def with_own_verdicts(lines: pl.DataFrame, entries: list[Entry], rules: Rules) -> pl.DataFrame:
    """Adds `row`; `tour`, an index into `rules.periods`; and `own_verdict`, null where the line is in order."""
    lines = lines.with_row_index("row").with_columns(pl.col("row").cast(ROW), tour=tour_of(lines, rules))
    return lines.with_columns(
        own_verdict=first_that_applies(
            (~readable, Verdict.UNREADABLE),
            (pl.col("excluded"), Verdict.EXCLUDED),
            (~in_period, Verdict.OUT_OF_PERIOD),
            (_not_in_this_tour("band", [period.bands for period in rules.periods]), Verdict.WRONG_BAND),
            (_not_in_this_tour("mode", [period.modes for period in rules.periods]), Verdict.WRONG_MODE),
            (_on_forbidden_frequency(rules), Verdict.FORBIDDEN_FREQUENCY),
            (is_barred(lines, rules), Verdict.MOBILE_STATION),
            (_outside_category(entries, rules), Verdict.OUTSIDE_CATEGORY),
            (_past_band_change_limit(lines, entries, rules), Verdict.BAND_CHANGE_LIMIT),
        )
    )


def inside(segments: Iterable[Segment]) -> pl.Expr:
    """Null for a line that names only its band."""
    khz = pl.col("khz")
    return pl.when(khz.is_not_null()).then(
        pl.any_horizontal(
            pl.lit(False),
            *(
                khz.is_between(each.low, each.high, "both" if each.ends else "none")
                & (pl.col("mode").is_in(each.modes) if each.modes else True)
                for each in segments
            ),
        )
    )


def tour_of(lines: pl.DataFrame, rules: Rules) -> pl.Expr:
    minute = pl.col("minute")
    firsts = pl.Series([period.first for period in rules.periods], dtype=pl.Int32)
    lasts = pl.Series([period.last for period in rules.periods], dtype=pl.Int32)
    latest_begun = (firsts.search_sorted(lines["minute"].fill_null(0), "right").cast(pl.Int16) - 1).clip(0)
    return pl.when(minute.is_between(pl.lit(firsts.gather(latest_begun)), pl.lit(lasts.gather(latest_begun)))).then(
        latest_begun
    )


def _not_in_this_tour(column: str, allowed_by_tour: list[tuple[str, ...]]) -> pl.Expr:
    return ~pl.any_horizontal(
        pl.col("tour").is_in([tour for tour, each in enumerate(allowed_by_tour) if each == allowed])
        & pl.col(column).is_in(allowed).fill_null(False)
        for allowed in set(allowed_by_tour)
    )


def _on_forbidden_frequency(rules: Rules) -> pl.Expr:
    forbidden = inside(rules.frequencies.forbidden)
    return forbidden | ~inside(rules.frequencies.allowed) if rules.frequencies.allowed else forbidden


def is_barred(lines: pl.DataFrame, rules: Rules) -> pl.Expr:
    barred = set(rules.checking.barred_suffixes)
    if not barred:
        return pl.lit(False)
    return for_each_word(lines, "call", lambda call: not barred.isdisjoint(callsigns.suffixes(call)), pl.Boolean())


def _outside_category(entries: list[Entry], rules: Rules) -> pl.Expr:
    categories = {entry.call: category for entry in entries if (category := rules.category(entry.category))}
    only_mode = looked_up("entry", {call: each.mode for call, each in categories.items() if each.mode}, WORD)
    only_band = looked_up("entry", {call: each.band for call, each in categories.items() if each.band}, WORD)
    return (pl.col("mode") != only_mode) | (pl.col("band") != only_band)


def _past_band_change_limit(lines: pl.DataFrame, entries: list[Entry], rules: Rules) -> pl.Expr:
    if not rules.band_changes:
        return pl.lit(False)
    changes_band = (pl.col("band") != pl.col("band").shift()).fill_null(False)
    past = (
        lines.lazy()
        .filter(in_period, pl.col("band").is_not_null(), entry_is(entries, rules.band_changes.when.fits))
        .sort(time_order)
        .filter(changes_band.cum_sum().over("entry") > rules.band_changes.most)
        .select("row")
        .collect()
    )
    return pl.col("row").is_in(past["row"].implode())
