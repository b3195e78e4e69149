"""An entry's contest by band, by hour and by direction."""

import polars as pl

from qsojudge_domain import bands, locators
from qsojudge_domain.judging.claims import with_raw_points
from qsojudge_domain.judging.counting import SCORED, firsts
from qsojudge_domain.judging.points import between, credited
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import claimed, is_listening, of_this_contest
from qsojudge_domain.text import Text

_COMPASS = Text(
    "north north-east east south-east south south-west west north-west",
    "север северо-восток восток юго-восток юг юго-запад запад северо-запад",
)
band_order = pl.col("band").cast(pl.String).cast(pl.Enum(bands.BANDS))


def by_band(lines: pl.DataFrame, extras: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    raw = with_raw_points(lines, stations)
    raw_extras = firsts(raw, stations)
    table = lines.select("row", *SCORED, "band", "points", claimed_qsos=claimed, credited_qsos=credited)
    table = table.with_columns(raw_points=raw["points"])
    for name, found in (("multiplier", extras), ("raw_multiplier", raw_extras)):
        table = table.join(found.group_by("row").agg(pl.sum("multiplier").alias(name)), "row", "left")
    return table.filter("claimed_qsos").drop("row").group_by(*SCORED, "band").sum().sort(band_order, nulls_last=True)


def hours(lines: pl.DataFrame) -> pl.DataFrame:
    at = pl.from_epoch(pl.col("minute").cast(pl.Int64) // 60 * 3600).dt.strftime("%Y-%m-%dT%H:00Z")
    return (
        lines.filter(claimed, pl.col("tour").is_not_null(), pl.col("band").is_not_null())
        .group_by(*SCORED, "band", minute=pl.col("minute") // 60 * 60)
        .agg(credited=credited.sum(), lost=(~credited).sum())
        .sort("minute", band_order)
        .with_columns(at=at)
    )


def worked(lines: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    lines = (
        lines.filter(of_this_contest, ~is_listening(stations.entries))
        if stations.rules.field_of_type("locator")
        else lines.clear()
    )
    measures = {"km": locators.great_circle_km, "bearing": locators.bearing}
    measured = {
        name: between(lines, stations, locators.centre, each).round().cast(pl.Int32) for name, each in measures.items()
    }
    measured["bearing"] %= 360
    return lines.select(*SCORED, "call", "band", credited=credited).with_columns(**measured).drop_nulls("km")


def directions(worked: pl.DataFrame) -> pl.DataFrame:
    names = pl.Series([{"en": en, "ru": ru} for en, ru in zip(_COMPASS.en.split(), _COMPASS.ru.split(), strict=True)])
    farthest = pl.struct(pl.exclude(*SCORED, "eighth").get(pl.col("km").arg_max()))
    return (
        worked.with_columns(eighth=(pl.col("bearing") + 22) // 45 % 8)
        .group_by(*SCORED, "eighth")
        .agg(credited=pl.sum("credited"), lost=pl.col("credited").not_().sum(), farthest=farthest)
        .sort("eighth")
        .with_columns(name=pl.lit(names).gather("eighth"))
    )
