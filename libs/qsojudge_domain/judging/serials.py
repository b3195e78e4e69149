"""Sent serials that were skipped or repeated."""

import polars as pl

from qsojudge_domain.entries import Entry
from qsojudge_domain.lines import entry_is, for_each_word, per_keys
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField


def series(entries: list[Entry], rules: Rules) -> pl.Expr:
    """Tells apart the runs of serials in one log."""
    numbered = (
        pl.when(entry_is(entries, each.when.fits)).then(pl.struct(pl.lit(0), *per_keys(each.per, rules)).hash())
        for each in rules.serials
    )
    return pl.coalesce(*numbered, pl.lit(0, pl.UInt64)).alias("series")


def serial_faults(lines: pl.DataFrame, field: ExchangeField, last_of_any_file: bool = False) -> pl.DataFrame:
    """For each `entry`, `skipped`: numbers from 1 to its last line's serial that were never sent,
    and `repeated`: each further use of a number.

    An unreadable line did spend a number, so each one excuses one skipped serial. The table must have `series`.
    """
    serial = pl.col("serial")
    lines = lines.with_columns(serial=sent_serial(lines, field))
    if last_of_any_file and (lines["part"] != "").any():
        lines = lines.sort(serial.drop_nulls().last().over("entry", "series", "part"), maintain_order=True)
    return (
        lines.group_by("entry", "series")
        .agg(
            last=serial.drop_nulls().last(),
            within=serial.filter(serial.is_between(1, serial.drop_nulls().last())).n_unique(),
            repeated=serial.count() - serial.drop_nulls().n_unique(),
            unread=serial.null_count(),
        )
        .group_by("entry")
        .agg(
            skipped=(pl.col("last").fill_null(0) - pl.col("within") - pl.col("unread")).sum().clip(0),
            repeated=pl.sum("repeated"),
        )
    )


def sent_serial(lines: pl.DataFrame, field: ExchangeField) -> pl.Expr:
    return for_each_word(lines, field.sent, lambda word: int(word) if word.isdecimal() else None, pl.Int64())
