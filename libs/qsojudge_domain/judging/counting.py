"""Bonuses and multipliers, and the score that they make with the points."""

from collections.abc import Callable

import polars as pl

from qsojudge_domain import locators
from qsojudge_domain.columns import ROW, WORD
from qsojudge_domain.judging.points import credited, earns_points
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import by_logs, looked_up, per_keys, time_order, words_in
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.scoring import Bonus, Counted

SCORED = ("entry", "scored_as")
_FIRSTS = {
    "entry": WORD, "scored_as": WORD, "row": ROW, "value": WORD, "of": WORD, "bonus": pl.Int64(), "multiplier": pl.Int64(),
}  # fmt: skip
_EVERY_LINE = pl.lit(True)


def firsts(
    lines: pl.DataFrame, stations: Stations, among: pl.Expr = _EVERY_LINE, whole: pl.DataFrame | None = None
) -> pl.DataFrame:
    """Each thing worked for the first time: its entry, `row` and `value`; what it is `of`; and what it adds to `bonus` or
    `multiplier`. It is as if the logs held only the lines `among`. For some logs of a checked table, `whole` is that."""
    return by_logs(lines, _finder(lines, stations, among, lines if whole is None else whole))


def _finder(
    lines: pl.DataFrame, stations: Stations, among: pl.Expr, whole: pl.DataFrame
) -> Callable[[pl.DataFrame], pl.DataFrame]:
    rules = stations.rules
    counted = [(rule, _first_worked(lines, stations, rule)) for rule in (*rules.bonuses, *rules.multipliers)]

    def find(some: pl.DataFrame) -> pl.DataFrame:
        found = [pl.DataFrame(schema=_FIRSTS)]
        worked = _stations_worked(some, whole, rules, earns_points & among) if counted else some
        for rule, first_worked in counted:
            bonus, multiplier = (rule.points, 0) if isinstance(rule, Bonus) else (0, 1)
            found.append(
                first_worked(worked.lazy())
                .with_columns(
                    of=pl.lit(rule.of, WORD), bonus=pl.lit(bonus, pl.Int64), multiplier=pl.lit(multiplier, pl.Int64)
                )
                .collect()
            )
        return pl.concat(found)

    return find


def subtotal(points: int, bonus: int, multiplier: int, rules: Rules) -> int:
    """The score before penalties."""
    return (points + bonus) * (multiplier if rules.multipliers else 1)


def totals(lines: pl.DataFrame, stations: Stations, among: pl.Expr = _EVERY_LINE, **more: pl.Expr) -> pl.DataFrame:
    """For each scored entry that has such lines: `points`, `bonus`, `multiplier`, and the sum of each of `more`."""
    find = _finder(lines, stations, among, lines)

    def added_up(some: pl.DataFrame) -> pl.DataFrame:
        sums = (
            some.lazy()
            .select(*SCORED, points=pl.col("points").cast(pl.Int64), among=among, **more)
            .filter("among")
            .group_by(SCORED)
            .agg(pl.sum("points", *more))
            .collect()
        )
        extras = find(some).group_by(SCORED).agg(pl.sum("bonus", "multiplier"))
        return sums.join(extras, on=SCORED, how="left").with_columns(pl.col("bonus", "multiplier").fill_null(0))

    return by_logs(lines, added_up)


def _stations_worked(lines: pl.DataFrame, whole: pl.DataFrame, rules: Rules, wanted: pl.Expr) -> pl.DataFrame:
    """One row for each station that gave points. A field that was miscopied is null."""
    keys = [*SCORED, "row", "tour", "band", "mode", "minute", *(field.sent for field in rules.exchange)]
    keys += ["transmitter"] * rules.counts_transmitters

    def copied_right(sent: str, received: str) -> pl.Expr:
        return (
            pl.when(credited | (pl.lit(whole[sent]).gather(pl.col("partner")) == pl.col(received)).fill_null(True))
            .then(received)
            .alias(received)
        )

    table = lines.lazy()
    if lines["partial"].count():
        table = table.with_columns(copied_right(field.sent, field.received) for field in rules.exchange)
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


def _first_worked(lines: pl.DataFrame, stations: Stations, rule: Counted) -> Callable[[pl.LazyFrame], pl.LazyFrame]:
    """For the stations worked in any of these lines."""
    other, own = _value_and_own(lines, stations, rule)
    fits, per, value = stations.fit(rule), per_keys(rule.per, stations.rules), pl.col("value")

    def first_worked(worked: pl.LazyFrame) -> pl.LazyFrame:
        found = worked.filter(fits).select(*SCORED, *per, value=other, own=own, order=time_order)
        if rule.own == "always":
            found = pl.concat([found, found.with_columns(value="own")])
        return (
            found.filter(
                value.is_not_null() if rule.values is None else value.is_in(rule.values),
                bool(rule.own) or value.ne_missing(pl.col("own")),
            )
            .group_by(*SCORED, "value", *(each.meta.output_name() for each in per))
            .agg(pl.min("order"))
            .select(*SCORED, (pl.col("order") % 2**32).cast(ROW).alias("row"), "value")
        )

    return first_worked


def _value_and_own(lines: pl.DataFrame, stations: Stations, rule: Counted) -> tuple[pl.Expr, pl.Expr]:
    rules = stations.rules
    if rule.field:
        field = rules.field(rule.field)

        def counted(word: str) -> str | None:
            return word if word and not (field.is_unknown(word) or (field.or_type and word.isdigit())) else None

        return _received_and_sent(lines, field, counted)
    if rule.of == "station":
        return pl.col("call"), pl.col("entry")
    if rule.of == "square":
        if locator := rules.field_of_type("locator"):
            return _received_and_sent(lines, locator, _square)
        other, own = (stations.of_each(each, lambda at: _square(at.locator or ""), WORD) for each in ("call", "entry"))
        return other, own
    key = rule.of.removeprefix("foreign_")
    other_place, own_place = stations.place("call", key), stations.place("entry", key)
    if rule.of == "foreign_country":
        other_place, own_place = (
            pl.when(each != rules.places.home_country).then(each) for each in (other_place, own_place)
        )
    return other_place, own_place


def _received_and_sent(
    lines: pl.DataFrame, field: ExchangeField, counted: Callable[[str], str | None]
) -> tuple[pl.Expr, pl.Expr]:
    """One table serves both, as a listener receives what both stations sent."""
    table = {
        word: counted(word) for column in (field.received, field.sent) for word in words_in(lines[column]).to_list()
    }
    return looked_up(field.received, table, WORD), looked_up(field.sent, table, WORD)


def _square(locator: str) -> str | None:
    return locator[:4] if locators.is_locator(locator[:4]) else None
