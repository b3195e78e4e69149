"""Verdicts that follow from a line and its own log, whatever the partner logged."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import polars as pl

from qsojudge_domain import callsigns
from qsojudge_domain.columns import ROW, WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.limits import breaches
from qsojudge_domain.judging.repeats import repeats
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import (
    first_that_applies,
    for_each_word,
    is_listening,
    looked_up,
    readable,
    scored_entry_is,
    with_found,
)
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.verdicts import Verdict

in_period = pl.col("tour").is_not_null()


def with_own_verdicts(lines: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    """Adds `row`, `tour`, `scored_as`, `claimable`, `limit`, `spent` and `earlier`; and `own_verdict`, null where the line is
    in order."""
    rules = stations.rules
    lines = lines.with_row_index("row").with_columns(
        pl.col("row").cast(ROW), tour=tour_of(lines, rules), scored_as=_scored_as(stations.entries)
    )
    lines = lines.with_columns(
        own_verdict=first_that_applies(
            (~readable, Verdict.UNREADABLE),
            (pl.col("excluded"), Verdict.EXCLUDED),
            (~in_period, Verdict.OUT_OF_PERIOD),
            (_not_in_this_tour("band", [period.bands for period in rules.periods]), Verdict.WRONG_BAND),
            (_not_in_this_tour("mode", [period.modes for period in rules.periods]), Verdict.WRONG_MODE),
            (_on_forbidden_frequency(rules), Verdict.FORBIDDEN_FREQUENCY),
            (is_barred(lines, rules), Verdict.MOBILE_STATION),
            (_outside_category(stations), Verdict.OUTSIDE_CATEGORY),
        )
    )
    in_order, repeated = pl.col("own_verdict").is_null(), repeats(lines, ~is_listening(stations.entries), rules)
    lines = lines.with_columns(claimable=in_order & ~pl.col("row").is_in(repeated["row"].implode()))
    past = breaches(lines, stations)
    lines = with_found(lines, past.filter(lines["own_verdict"].gather(past["row"]).is_null()))
    return lines.with_columns(own_verdict=pl.coalesce("own_verdict", "limit_verdict")).drop("limit_verdict")


def _scored_as(entries: list[Entry]) -> pl.Expr:
    """A line on no band of its call's entries goes with its file, or else with the lowest."""
    calls: dict[str, list[str]] = defaultdict(list)
    for each in (each for entry in entries for each in entry.band_entries):
        calls[each.part or ""].append(each.call)
    if not calls:
        return pl.lit("", WORD)
    own = (
        pl.when(pl.col(column) == band, pl.col("entry").is_in(some)).then(pl.lit(band, WORD))
        for column in ("band", "part")
        for band, some in calls.items()
    )
    return pl.coalesce(*own, looked_up("entry", {entry.call: entry.scored[0].part or "" for entry in entries}, WORD))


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


def _outside_category(stations: Stations) -> pl.Expr:
    outside = [pl.lit(False)]
    for category in stations.rules.categories:
        only = {"mode": category.mode, "band": category.band}
        left_out = [pl.col(column) != value for column, value in only.items() if value]
        left_out += [] if category.qsos.is_any else [~stations.fit(category.qsos)]
        if left_out:
            is_in_it = scored_entry_is(stations.entries, partial(_is_of, category.id))
            outside.append(is_in_it & pl.any_horizontal(left_out))
    return pl.any_horizontal(outside)


def _is_of(category: str, entry: Entry) -> bool:
    return entry.category == category
