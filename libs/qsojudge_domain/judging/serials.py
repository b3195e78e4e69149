"""Sent serials that were skipped or repeated."""

import polars as pl

from qsojudge_domain.lines import for_each_word
from qsojudge_domain.rules.exchange import ExchangeField


def serial_faults(lines: pl.DataFrame, field: ExchangeField, last_of_any_file: bool = False) -> pl.DataFrame:
    """For each `entry`, `skipped`: numbers from 1 to its last line's serial that were never sent,
    and `repeated`: each further use of a number.

    An unreadable line did spend a number, so each one excuses one skipped serial.
    """
    serial = pl.col("serial")
    lines = lines.with_columns(serial=sent_serial(lines, field))
    if last_of_any_file and (lines["part"] != "").any():
        lines = lines.sort(serial.drop_nulls().last().over("entry", "part"), maintain_order=True)
    return (
        lines.group_by("entry")
        .agg(
            last=serial.drop_nulls().last(),
            within=serial.filter(serial.is_between(1, serial.drop_nulls().last())).n_unique(),
            repeated=serial.count() - serial.drop_nulls().n_unique(),
            unread=serial.null_count(),
        )
        .select(
            "entry",
            (pl.col("last").fill_null(0) - pl.col("within") - pl.col("unread")).clip(0).alias("skipped"),
            "repeated",
        )
    )


def sent_serial(lines: pl.DataFrame, field: ExchangeField) -> pl.Expr:
    return for_each_word(lines, field.sent, lambda word: int(word) if word.isdecimal() else None, pl.Int64())
