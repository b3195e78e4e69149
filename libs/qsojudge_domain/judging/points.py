"""What lines are worth.

The table must have `verdict`; `partial`, the points of a line with partial credit; and for listeners, `first_scores` and
`second_scores`.
"""

from collections.abc import Callable

import polars as pl

from qsojudge_domain import locators
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import by_logs, has_verdict, is_listening, looked_up, translated, words_in
from qsojudge_domain.rules.base import Rounding
from qsojudge_domain.rules.checking import Listeners
from qsojudge_domain.rules.scoring import Distance, PointsTable
from qsojudge_domain.verdicts import Verdict

credited = has_verdict(Verdict.OK)
earns_points = credited | (pl.col("partial") > 0).fill_null(False)
Point = tuple[pl.Expr, pl.Expr]


def with_points(lines: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    """Adds the columns of `columns.SCORING`."""
    lines, full = with_worth(lines, stations), pl.col("worth")
    if stations.rules.listeners:
        full = pl.when(is_listening(stations.entries)).then(heard_points(stations.rules.listeners)).otherwise(full)
    return lines.with_columns(points=pl.when(credited).then(full).otherwise("partial").fill_null(0).cast(pl.Int32))


def heard_points(rule: Listeners) -> pl.Expr:
    return pl.when("first_scores", "second_scores").then(rule.both_points).otherwise(rule.one_points)


def with_worth(lines: pl.DataFrame, stations: Stations) -> pl.DataFrame:
    """Adds `km` and `worth`."""
    rules, terms, met = stations.rules, [], pl.lit(False)
    measures = {each.measure for each in rules.distance}
    km = between(lines, stations, locators.centre, locators.great_circle_km) if "km" in measures else None
    steps = pl.lit(between(lines, stations, locators.big_square, locators.rings)) if "rings" in measures else None
    for term in rules.points:
        fits = stations.fit(term)
        terms.append(pl.when(fits & ~met if term.otherwise else fits).then(term.value))
        met |= fits
    terms += [pl.when(stations.fit(each)).then(_in_the_table(each)) for each in rules.points_tables]
    terms += [pl.when(stations.fit(each)).then(_for_distance(each, steps)) for each in rules.distance]
    return lines.with_columns(km=pl.lit(km, pl.Float64)).with_columns(worth=pl.sum_horizontal(terms).cast(pl.Int32))


def between(
    lines: pl.DataFrame,
    stations: Stations,
    position: Callable[[str], tuple[float, float] | None],
    measure: Callable[[Point, Point], pl.Expr],
) -> pl.Series:
    """Something of the two ends of each line. Null where a locator is not known."""
    own, other = stations.locators()
    ends = lines.select("entry", own=own, other=other)

    def point(column: str) -> list[pl.Expr]:
        words = words_in(ends[column])
        places = list(map(position, words.to_list()))
        return [
            translated(column, words, pl.Series([at and at[axis] for at in places], dtype=pl.Float64))
            for axis in (0, 1)
        ]

    points = dict(zip("abcd", [*point("own"), *point("other")], strict=True))
    a, b, c, d = map(pl.col, "abcd")
    measured = pl.when(a.is_not_null(), c.is_not_null()).then(measure((a, b), (c, d)))
    return by_logs(ends, lambda some: some.select(**points).select(measured)).to_series()


def rounded(value: pl.Expr, rounding: Rounding) -> pl.Expr:
    value = value.round(9)
    return {"up": value.ceil(), "down": value.floor(), "half_up": (value + 0.5).floor()}[rounding].cast(pl.Int32)


def _for_distance(rule: Distance, steps: pl.Expr | None) -> pl.Expr:
    measured = steps if steps is not None and rule.measure == "rings" else pl.col("km") / rule.km_per_point
    return (rounded(measured, rule.rounding) + rule.plus).clip(rule.least) * rule.times


def _in_the_table(table: PointsTable) -> pl.Expr:
    row, column = (
        looked_up(name, {value: at for at, value in enumerate(values)}, pl.Int32())
        for name, values in (
            (f"sent_{table.sent_field}", table.rows),
            (f"received_{table.received_field}", table.columns),
        )
    )
    cells = pl.Series([cell for cells in table.rows.values() for cell in cells], dtype=pl.Int32)
    return pl.lit(cells).gather(row * len(table.columns) + column)
