"""What credited lines are worth: points, bonuses and multipliers.

The table must have `verdict`; `partial`, the points of a line with partial credit; `partner`; and for
listeners, `first_scores` and `second_scores`.
"""

import polars as pl

from qsojudge_domain import locators, places
from qsojudge_domain.columns import ROW, WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import for_each_word, has_verdict, is_listening, looked_up, of_partner, time_order
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.scoring import Counted, Distance, PointsTerm, Rounding
from qsojudge_domain.verdicts import Verdict

credited = has_verdict(Verdict.OK)
earns_points = credited | (pl.col("partial") > 0).fill_null(False)


def with_points(lines: pl.DataFrame, entries: list[Entry], rules: Rules) -> pl.DataFrame:
    """Adds the columns of `columns.SCORING`."""
    lines = lines.with_columns(km=_km(lines, rules))
    terms = [*map(_term, rules.points), *map(_distance_points, rules.distance)]
    full = pl.sum_horizontal(terms)
    if rules.listeners:
        both = pl.col("first_scores") & pl.col("second_scores")
        heard = pl.when(both).then(rules.listeners.both_points).otherwise(rules.listeners.one_points)
        full = pl.when(is_listening(entries)).then(heard).otherwise(full)
    return lines.with_columns(points=pl.when(credited).then(full).otherwise("partial").fill_null(0).cast(pl.Int32))


def firsts(
    lines: pl.DataFrame, entries: list[Entry], rules: Rules, mode: str | None = None, only: str | None = None
) -> pl.DataFrame:
    """Each thing worked for the first time: its `entry`, `row` and `value`, and what it adds to `bonus` or `multiplier`.

    With a mode, as if the logs held only their lines in that mode. `only` is the one entry that is wanted.
    """
    worth = [(bonus, bonus.points, 0) for bonus in rules.bonuses] + [(each, 0, 1) for each in rules.multipliers]
    schema = {"entry": WORD, "row": ROW, "value": WORD, "bonus": pl.Int64(), "multiplier": pl.Int64()}
    found = [pl.DataFrame(schema=schema)]
    if worth:
        wanted = (pl.col(column) == value for column, value in (("mode", mode), ("entry", only)) if value)
        worked = _stations_worked(lines, rules, pl.all_horizontal(earns_points, *wanted))
        found += [
            _first_worked(worked, entries, rules, counted).with_columns(
                bonus=pl.lit(bonus, pl.Int64), multiplier=pl.lit(multiplier, pl.Int64)
            )
            for counted, bonus, multiplier in worth
        ]
    return pl.concat(found)


def subtotal(points: int, bonus: int, multiplier: int, rules: Rules) -> int:
    """The score before penalties."""
    return (points + bonus) * (multiplier if rules.multipliers else 1)


def _term(term: PointsTerm) -> pl.Expr:
    conditions = {"mode": term.modes, "band": term.bands} | {f"received_{key}": v for key, v in term.received.items()}
    meets = (pl.col(column).is_in(values) for column, values in conditions.items() if values is not None)
    return pl.when(pl.lit(True), *meets).then(term.value)


def _km(lines: pl.DataFrame, rules: Rules) -> pl.Expr:
    field = rules.field_of_type("locator")
    if not (field and rules.distance):
        return pl.lit(None, pl.Float64)

    def point(column: str) -> tuple[pl.Expr, pl.Expr]:
        centres = {word: at for word in lines[column].drop_nulls().unique() if (at := locators.centre(word))}
        latitude, longitude = ({word: at[axis] for word, at in centres.items()} for axis in (0, 1))
        return looked_up(column, latitude, pl.Float64()), looked_up(column, longitude, pl.Float64())

    (lat1, lon1), (lat2, lon2) = point(field.sent), point(field.received)
    ends = lines.select(a=lat1, b=lon1, c=lat2, d=lon2).lazy()
    km = locators.great_circle_km((pl.col("a"), pl.col("b")), (pl.col("c"), pl.col("d")))
    return pl.lit(ends.select(km).collect(engine="streaming").to_series())


def _distance_points(distance: Distance) -> pl.Expr:
    share = (pl.col("km") / distance.km_per_point).round(9)
    rounded: dict[Rounding, pl.Expr] = {"up": share.ceil(), "down": share.floor(), "half_up": (share + 0.5).floor()}
    points = rounded[distance.rounding].cast(pl.Int32).clip(distance.least)
    return pl.when(pl.col("band").is_in(distance.bands)).then(points) if distance.bands else points


def _stations_worked(lines: pl.DataFrame, rules: Rules, wanted: pl.Expr) -> pl.DataFrame:
    """One row for each station that gave points. A field that was miscopied is null."""
    keys = ("entry", "row", "tour", "band", "mode", "minute", *(field.sent for field in rules.exchange))

    def copied_right(sent: str, received: str) -> pl.Expr:
        return pl.when(credited | (of_partner(sent) == pl.col(received)).fill_null(True)).then(received).alias(received)

    table = lines.lazy().with_columns(copied_right(field.sent, field.received) for field in rules.exchange)
    table = table.filter(wanted)
    if not rules.listeners:
        return table.select(*keys, "call", *(field.received for field in rules.exchange)).collect()
    second = table.filter(pl.col("second_scores").fill_null(True))
    first = table.filter("first_scores")
    return pl.concat(
        [
            second.select(*keys, "call", *(field.received for field in rules.exchange)),
            first.select(
                *keys, pl.col("own").alias("call"), *(pl.col(f.sent).alias(f.received) for f in rules.exchange)
            ),
        ]
    ).collect()


def _first_worked(worked: pl.DataFrame, entries: list[Entry], rules: Rules, counted: Counted) -> pl.DataFrame:
    value, own = _value_and_own(worked, entries, rules, counted)
    return (
        worked.lazy()
        .with_columns(value=value)
        .filter(pl.col("value").is_not_null(), counted.own or pl.col("value").ne_missing(own))
        .group_by("entry", "value", *counted.per)
        .agg(first=time_order.min())
        .select("entry", (pl.col("first") % 2**32).cast(ROW).alias("row"), "value")
        .collect()
    )


def _value_and_own(
    worked: pl.DataFrame, entries: list[Entry], rules: Rules, counted: Counted
) -> tuple[pl.Expr, pl.Expr]:
    if counted.field:
        field = rules.field(counted.field)
        received = pl.col(field.received)
        valid = received.is_in(field.values) if field.values else received != ""
        return pl.when(valid).then(received), pl.col(field.sent)
    if counted.of == "station":
        return pl.col("call"), pl.col("entry")
    by_call = {entry.call: entry for entry in entries}
    subjects, countries = places.subjects(rules.places.subjects), places.countries(rules.places.countries)

    def place(call: str) -> str | None:
        entry = by_call.get(call)
        if counted.of == "subject":
            by_block = subjects.of_call(call)
            return entry.subject if entry else by_block.code if by_block else None
        country = entry.country if entry else countries.of_call(call)
        return None if counted.of == "foreign_country" and country == rules.places.home_country else country

    return for_each_word(worked, "call", place, WORD), for_each_word(worked, "entry", place, WORD)
