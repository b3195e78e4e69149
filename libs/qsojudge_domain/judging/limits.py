"""The lines that break a limit on band changes or operating time, each with the earlier line that shows it."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from qsojudge_domain.columns import CHECKING, ROW, VERDICT
from qsojudge_domain.judging.claims import as_claimed
from qsojudge_domain.judging.counting import firsts
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import claimed, entry_is, per_keys, time_order, verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.limits import BandChanges, BandStay, TimeOnAir
from qsojudge_domain.verdicts import Verdict

_FOUND = {"row": ROW, "earlier": ROW, "spent": CHECKING["spent"]}
_SCHEMA = _FOUND | {"limit": CHECKING["limit"], "limit_verdict": VERDICT}
_on_the_air = pl.col("tour").is_not_null() & pl.col("band").is_not_null()
names_no_transmitter = (pl.col("transmitter").count() == 0).over("entry")


def breaches(lines: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    """For each `row` that breaks one: the first such `limit`, its `limit_verdict`, `earlier` and `spent`."""
    found = [pl.DataFrame(schema=_SCHEMA)]
    for number, rule in enumerate(stations.rules.all_limits):
        limited = lines.filter(_on_the_air, entry_is(stations.entries, rule.when.fits))
        if isinstance(rule, BandChanges):
            past, kind = _past_band_changes(limited.sort(time_order), rule, stations.rules), Verdict.BAND_CHANGE_LIMIT
        elif isinstance(rule, BandStay):
            past, kind = _against_the_stay(limited.filter(claimed), rule, stations), Verdict.BAND_STAY_LIMIT
        else:
            past, kind = past_operating_time(limited, rule), Verdict.TIME_LIMIT
        found.append(
            past.cast(pl.Schema(_FOUND)).with_columns(
                limit=pl.lit(number, _SCHEMA["limit"]), limit_verdict=verdict(kind)
            )
        )
    return pl.concat(found).unique("row", keep="first")


def _past_band_changes(lines: pl.DataFrame, rule: BandChanges, rules: Rules) -> pl.DataFrame:
    signal = ["entry", *["transmitter"] * ("transmitter" in rule.per)]
    lines = lines.filter(~names_no_transmitter) if "transmitter" in signal else lines
    band, counted_in = pl.col("band").to_physical(), ["entry", *per_keys(rule.per, rules)]
    return (
        lines.with_columns(changes=(band != band.shift()).fill_null(False).over(signal))
        .with_columns(spent=pl.col("changes").cum_sum().over(counted_in))
        .filter(pl.col("spent") > rule.most)
        .select("row", earlier=pl.col("row").first().over(counted_in), spent="spent")
    )


def past_operating_time(lines: pl.DataFrame, rule: TimeOnAir) -> pl.DataFrame:
    """`earlier` is the last QSO within it."""
    gap = pl.col("minute").diff().fill_null(0)
    is_break = gap >= rule.least_break
    if rule.most_breaks is not None:
        is_break &= is_break.cum_sum() <= rule.most_breaks
    within = pl.col("spent") < rule.most
    return (
        lines.lazy()
        .filter(_on_the_air, claimed)
        .sort(time_order)
        .select("row", "entry", spent=pl.when(is_break).then(0).otherwise(gap).cum_sum().over("entry"))
        .with_columns(earlier=pl.col("row").filter(within).last().over("entry"))
        .filter(~within)
        .select(list(_FOUND))
        .collect()
    )


class _Stay(NamedTuple):
    band: int
    since: int
    row: int


_Signals = tuple[_Stay | None, ...]


def _against_the_stay(lines: pl.DataFrame, rule: BandStay, stations: Stations) -> pl.DataFrame:
    """A lost QSO moves no signal. `earlier` began the stay that it breaks, and is null for a QSO that is no multiplier."""
    signal: pl.Expr = pl.lit(0)
    keys, new = ["entry"], pl.lit(True)
    if rule.signals == "each_transmitter":
        lines, keys = lines.filter(~names_no_transmitter), ["entry", "transmitter"]
    elif rule.signals == "and_multipliers":
        named = pl.col("transmitter")
        signal = (named != named.drop_nulls().mode().min().over("entry")).cast(pl.Int8)
        new = pl.col("row").is_in(firsts(as_claimed(lines), stations).filter(pl.col("multiplier") > 0)["row"].implode())
    lines = lines.sort(time_order).select(*keys, "row", "minute", pl.col("band").to_physical(), signal=signal, new=new)
    found = [each for log in lines.partition_by(keys, include_key=False) for each in _broken_stays(log, rule.least)]
    return pl.DataFrame(found, schema=_FOUND, orient="row")


def _broken_stays(log: pl.DataFrame, least: int) -> Iterator[tuple[int, int | None, int | None]]:
    """Where lines name no signal, every way of sharing them between the two is followed."""
    ways: list[_Signals] = [(None, None)]
    for row, minute, band, signal, new in log.iter_rows():
        if signal == 0 and len(ways) == 1 and (run := ways[0][0]) and run.band == band:
            continue
        here, further = _Stay(band, minute, row), dict[object, _Signals]()
        for way in ways:
            for which in (0, 1) if signal is None else (signal,):
                stay, run = way[which], way[0]
                stays = stay is not None and stay.band == band
                may_second = new and not (run and run.band == band)
                if (stays or stay is None or minute - stay.since >= least) and (which == 0 or may_second):
                    after = way if stays else (way[0], here) if which else (here, way[1])
                    further.setdefault(
                        tuple(each and (each.band, max(each.since, minute - least)) for each in after), after
                    )
        if further:
            ways = list(further.values())
            continue
        stay, run = ways[0][signal or 0], ways[0][0]
        too_soon = stay and stay.band != band and minute - stay.since < least
        shown = stay if too_soon else run if new else None
        yield row, shown and shown.row, shown and minute - shown.since
