"""Dupes and repeats that come too soon. Only a credited QSO blocks a later one, so a repeat replaces a failed try."""

from collections import Counter

import polars as pl

from qsojudge_domain import callsigns
from qsojudge_domain.columns import ROW, VERDICT, WORD
from qsojudge_domain.lines import by_logs, for_each_word, is_repeated, per_keys, time_order, verdict, with_found
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Repeats
from qsojudge_domain.verdicts import Verdict

_SCHEMA = {"row": ROW, "repeat_verdict": VERDICT, "repeated": ROW}


def with_repeats(lines: pl.DataFrame, earns_credit: pl.Expr, rules: Rules) -> pl.DataFrame:
    """Adds `repeat_verdict`, and gives a repeat its `earlier`."""
    lines = with_found(lines, repeats(lines, earns_credit, rules))
    return lines.with_columns(earlier=pl.coalesce("earlier", "repeated")).drop("repeated")


def repeats(lines: pl.DataFrame, earns_credit: pl.Expr, rules: Rules) -> pl.DataFrame:
    """Each repeat's `row` and `repeat_verdict`, and the row of the credited QSO that it has `repeated`.

    `earns_credit` says whether a line would be credited if it were no repeat.
    """
    rule = rules.repeats
    units = dict.fromkeys((*(() if rule.once_per == "unlimited" else rule.once_per), *rule.interval_per))
    station = for_each_word(lines, "call", callsigns.home_call, WORD) if rule.any_affix else pl.col("call")
    told = [station.alias("call"), earns_credit.alias("earns"), time_order.alias("order"), *per_keys(units, rules)]
    return by_logs(
        lines,
        lambda some: _repeats(some.select("row", "entry", "minute", *told).filter(some["own_verdict"].is_null()), rule),
    )


def _repeats(contenders: pl.DataFrame, rule: Repeats) -> pl.DataFrame:
    # The least interval makes a chain, each link hanging on the one before. Only stations worked twice
    # within it are gone through line by line; for all others, the first credited line of a slot decides.
    if not rule.least_interval:
        return _dupes(contenders, rule)
    in_a_chain = _worked_twice_within(contenders, rule)
    contenders = contenders.with_columns(
        nth=pl.col("order").rank("ordinal").over("entry") if rule.or_qsos_between else 0
    )
    return pl.concat([_dupes(contenders.filter(~in_a_chain), rule), _chains(contenders.filter(in_a_chain), rule)])


def _slot(per: tuple[str, ...]) -> list[str]:
    return ["entry", "call", *(f"per_{unit}" for unit in per)]


def _worked_twice_within(contenders: pl.DataFrame, rule: Repeats) -> pl.Expr:
    slot = [pl.col(key).to_physical() for key in _slot(rule.interval_per)]
    close = contenders.sort(*slot, "minute").filter(
        *(key.eq_missing(key.shift()) for key in slot), pl.col("minute").diff() < rule.least_interval
    )
    return pl.col("row").is_in(close["row"].implode()).any().over("entry", "call")


def _dupes(contenders: pl.DataFrame, rule: Repeats) -> pl.DataFrame:
    if rule.once_per == "unlimited":
        return pl.DataFrame(schema=_SCHEMA)
    slot = _slot(rule.once_per)
    first_credited = pl.when("earns").then("order").min().over(slot)
    may_repeat = is_repeated(contenders.select(pl.col(slot).to_physical()).hash_rows())  # spares most lines the rest
    return (
        contenders.filter(may_repeat)
        .with_columns(first=first_credited)
        .filter(pl.col("order") > pl.col("first"))
        .select("row", repeat_verdict=verdict(Verdict.DUPE), repeated=(pl.col("first") % 2**32).cast(ROW))
    )


def _chains(contenders: pl.DataFrame, rule: Repeats) -> pl.DataFrame:
    once_in = ["row"] if rule.once_per == "unlimited" else _slot(rule.once_per)
    holder: dict[object, int] = {}
    latest: dict[object, tuple[int, int, int]] = {}
    with_the_station: Counter[object] = Counter()
    found = []
    for line in contenders.sort("order").iter_rows(named=True):
        slot, span = (tuple(line[key] for key in keys) for keys in (once_in, _slot(rule.interval_per)))
        with_the_station[span[:2]] += 1
        with_others = line["nth"] - with_the_station[span[:2]]
        minute, row, others_then = latest.get(span, (None, None, 0))
        is_parted = rule.or_qsos_between and with_others - others_then >= rule.or_qsos_between
        if slot in holder:
            found.append((line["row"], Verdict.DUPE.value, holder[slot]))
        elif row is not None and line["minute"] - minute < rule.least_interval and not is_parted:
            found.append((line["row"], Verdict.TOO_SOON.value, row))
        elif line["earns"]:
            holder[slot] = line["row"]
            latest[span] = line["minute"], line["row"], with_others
    return pl.DataFrame(found, schema=_SCHEMA, orient="row")
