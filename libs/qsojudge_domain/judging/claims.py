"""A log as its own logger sees it: as if every QSO were confirmed."""

import polars as pl

from qsojudge_domain.columns import ROW
from qsojudge_domain.judging.points import heard_points
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import is_listening, time_order, verdict
from qsojudge_domain.verdicts import Verdict


def unchecked(lines: pl.DataFrame, verdicts: pl.Expr) -> pl.DataFrame:
    """With the columns of a checked table that scoring needs, from no other log."""
    return lines.with_columns(
        verdict=verdicts,
        partner=pl.lit(None, ROW),
        partial=pl.lit(None, pl.Int32),
        first_scores=pl.lit(None, pl.Boolean),
        second_scores=pl.lit(None, pl.Boolean),
    )


def as_claimed(lines: pl.DataFrame) -> pl.DataFrame:
    """Every `claimable` line is credited, and no other."""
    return unchecked(lines, pl.when("claimable").then(verdict(Verdict.OK)).otherwise(verdict(Verdict.DUPE)))


def with_raw_points(scored: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    """The table whose totals are the raw scores."""
    lines, points = as_claimed(scored), pl.col("worth")
    if stations.rules.listeners:
        listening = is_listening(stations.entries)
        lines = _with_stations_heard(lines, listening)
        heard = pl.when(pl.col("first_scores") | pl.col("second_scores")).then(heard_points(stations.rules.listeners))
        points = pl.when(listening).then(heard).otherwise(points)
    return lines.with_columns(points=pl.when("claimable").then(points).fill_null(0))


def _with_stations_heard(lines: pl.DataFrame, listening: pl.Expr) -> pl.DataFrame:
    """A station scores the first time that it is heard in a tour on a band."""
    heard = lines.with_row_index("at").filter(listening, "claimable")
    both = pl.concat(
        heard.select("row", "entry", "tour", "band", call=each, order=time_order) for each in ("own", "call")
    )
    first = both.select(pl.col("order") == pl.col("order").min().over("entry", "tour", "band", "call")).to_series()
    return lines.with_columns(
        lines[name].clone().scatter(heard["at"], first.slice(at * len(heard), len(heard)))
        for at, name in enumerate(("first_scores", "second_scores"))
    )
