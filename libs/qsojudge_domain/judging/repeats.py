"""Dupes and repeats that come too soon. Only a credited QSO blocks a later one, so a repeat replaces a failed try."""

import polars as pl

from qsojudge_domain.columns import ROW, VERDICT
from qsojudge_domain.lines import time_order, verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.verdicts import Verdict

_SCHEMA = {"row": ROW, "repeat_verdict": VERDICT, "earlier": ROW}


def with_repeats(lines: pl.DataFrame, earns_credit: pl.Expr, rules: Rules) -> pl.DataFrame:
    """Adds `repeat_verdict`, and `earlier`: the row of the credited QSO that the line repeats.

    `earns_credit` says whether a line would be credited if it were no repeat.
    """
    contenders = (
        lines.lazy()
        .with_columns(earns=earns_credit, order=time_order)
        .filter(pl.col("own_verdict").is_null())
        .select("row", "entry", "call", "tour", "band", "mode", "minute", "order", "earns")
        .collect()
    )
    # The least interval makes a chain, each link hanging on the one before. Only stations worked twice
    # within it are gone through line by line; for all others, the first credited line of a slot decides.
    in_a_chain = _worked_twice_within(contenders, rules.repeats.least_interval)
    repeats = pl.concat([_dupes(contenders.filter(~in_a_chain), rules), _chains(contenders.filter(in_a_chain), rules)])
    return lines.with_columns(lines.select("row").join(repeats, on="row", how="left", maintain_order="left"))


def _worked_twice_within(contenders: pl.DataFrame, interval: int) -> pl.Expr:
    if not interval:
        return pl.lit(False)
    slot = ("entry", "call", "band")
    in_order = contenders.sort(*(pl.col(key).to_physical() for key in slot), "minute")
    close = in_order.filter(*(pl.col(key) == pl.col(key).shift() for key in slot), pl.col("minute").diff() < interval)
    return pl.col("row").is_in(close["row"].implode()).any().over("entry", "call")


def _dupes(contenders: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    if rules.repeats.once_per == "unlimited":
        return pl.DataFrame(schema=_SCHEMA)
    slot = ("entry", "call", *rules.repeats.once_per)
    first_credited = pl.when("earns").then("order").min().over(slot)
    may_repeat = contenders.select(pl.col(slot).to_physical()).hash_rows().is_duplicated()  # spares most lines the rest
    return (
        contenders.filter(may_repeat)
        .with_columns(first=first_credited)
        .filter(pl.col("order") > pl.col("first"))
        .select("row", repeat_verdict=verdict(Verdict.DUPE), earlier=(pl.col("first") % 2**32).cast(ROW))
    )


def _chains(contenders: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    once_per = rules.repeats.once_per
    holder: dict[object, int] = {}
    latest: dict[object, tuple[int, int]] = {}
    repeats = []
    for line in contenders.sort("order").iter_rows(named=True):
        stations = line["entry"], line["call"]
        slot = line["row"] if once_per == "unlimited" else (stations, *(line[key] for key in once_per))
        before = latest.get((stations, line["band"]))
        if slot in holder:
            repeats.append((line["row"], Verdict.DUPE.value, holder[slot]))
        elif before and line["minute"] - before[0] < rules.repeats.least_interval:
            repeats.append((line["row"], Verdict.TOO_SOON.value, before[1]))
        elif line["earns"]:
            holder[slot] = line["row"]
            latest[stations, line["band"]] = line["minute"], line["row"]
    return pl.DataFrame(repeats, schema=_SCHEMA, orient="row")
