"""Reads the Cabrillo lines that need no repair as columns, many logs at once.

This is only a short cut. Each distinct word goes through the same functions as in `qso_lines`,
and a line with any word that they would repair or refuse is left to `qso_lines`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import polars as pl

from qsojudge_domain import callsigns
from qsojudge_domain.columns import WORD
from qsojudge_domain.lines import looked_up, translated, words_in
from qsojudge_ingest.formats import tokens
from qsojudge_ingest.formats.grammar import Grammar, grammar_of, looks_like_a_report
from qsojudge_ingest.formats.log import MAX_TEXT_LENGTH, Context, Row
from qsojudge_ingest.formats.notes import Unreadable

_SPACE_RUNS = [" " * length for length in range(24, 1, -1)]
Reader = Callable[[str], Row | None]


def numbered_lines(texts: dict[int, str]) -> pl.DataFrame:
    """The `file`, `line` and `text` of every line."""
    return (
        pl.DataFrame({"file": list(texts), "text": list(texts.values())}, {"file": pl.UInt32, "text": pl.String})
        .lazy()
        .with_columns(pl.col("text").str.split("\n"))
        .with_columns(line=pl.int_ranges(1, pl.col("text").list.len() + 1, dtype=pl.Int32))
        .explode("text", "line")
        .collect()
    )


def read_usual_lines(
    lines: pl.DataFrame, context: Context, schema: dict[str, pl.DataType]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The lines that were read, and those left over."""
    readers = _remembering_readers(replace(context, rules=None))  # single words do not depend on the other rules
    names = [f"word{index}" for index in range(len(readers) + 3)]  # with the tag, the transmitter, and one too many
    text = pl.col("text").str.strip_chars_end(" ")
    words = (
        lines.lazy()
        .select(
            text.str.replace_many(_SPACE_RUNS, [" "] * len(_SPACE_RUNS), leftmost=True)
            .str.splitn(" ", len(names))
            .struct.rename_fields(names)
        )
        .unnest("text")
        .select(pl.all().cast(WORD))
        .collect(engine="streaming")
    )
    usual = [
        pl.col(names[0]) == "QSO:",
        pl.col(names[-2]).is_in(["0", "1"]).fill_null(True),
        pl.col(names[-1]).is_null(),
        pl.lit(lines["text"].str.len_bytes() <= MAX_TEXT_LENGTH),
    ]
    types = schema | {"day": pl.Int32(), "time": pl.Int32()}
    columns: dict[str, pl.Expr] = {}
    for name, reader in zip(names[1:], readers, strict=False):
        distinct = words_in(words[name])
        rows = [reader(word) if len(word) <= 40 else None for word in distinct.to_list()]
        if not (filled := list(next(filter(None, rows), ()))):
            return pl.DataFrame(schema={"file": pl.UInt32()} | schema), lines
        for each in filled:
            values = pl.Series([row[each] if row else None for row in rows], dtype=types[each])
            columns[each] = translated(name, distinct, values)
        usual.append(pl.any_horizontal(pl.col(filled).is_not_null()))
    if context.counts_transmitters:
        columns["transmitter"] = looked_up(names[-2], {"0": 0, "1": 1}, schema["transmitter"])
    table = lines.hstack(
        words.with_columns(**columns).select(*columns, usual=pl.all_horizontal(usual).fill_null(False))
    )
    read = table.filter("usual").with_columns(
        text,
        excluded=False,
        fault_en=pl.lit(None, WORD),
        fault_ru=pl.lit(None, WORD),
        minute=pl.col("day") * tokens.MINUTES_A_DAY + pl.col("time"),
    )
    return read.select("file", *schema), lines.filter(~table["usual"])


@lru_cache(maxsize=8)
def _remembering_readers(context: Context) -> list[Reader]:
    """A contest's logs have much the same words, and a service reads them again and again."""
    return [lru_cache(maxsize=20_000)(partial(_if_usual, reader)) for reader in _readers(context)]


def _if_usual(reader: Reader, word: str) -> Row | None:
    as_written = word.isascii() and word == tokens.without_stray_signs(callsigns.latin(word), set())
    try:
        return reader(word) if as_written else None
    except Unreadable:
        return None


def _readers(context: Context) -> list[Reader]:
    def frequency(word: str) -> Row | None:
        read = tokens.frequency(word, context.bands)
        return None if read.repair else {"khz": read.value.khz, "band": read.value.band}

    def plain(column: str, read: tokens.Read[Any]) -> Row | None:
        return None if read.repair else {column: read.value}

    grammar = grammar_of(context.exchange, False)
    starts = [index for index, slot in enumerate(grammar.slots) if slot.column and not slot.joined]
    return [
        frequency,
        lambda word: plain("mode", tokens.mode(word, context.modes)),
        lambda word: plain("day", tokens.day(word, context.days)),
        lambda word: plain("time", tokens.time_of_day(word)),
        *(partial(_fill_slots, grammar, context, start) for start in starts),
    ]


def _fill_slots(grammar: Grammar, context: Context, start: int, word: str) -> Row | None:
    slot, end = grammar.slots[start], start + 1
    if slot.role == "call" and slot.column:
        return {slot.column: context.call(word)} if callsigns.is_callsign(word) else None
    while grammar.slots[end].joined:
        end += 1
    if slot.field and slot.column and end == start + 1:
        read = tokens.field_value(word, slot.field)
        return {slot.column: read.value} if read and not read.repair and not looks_like_a_report(slot, word) else None
    for_each_mode = (
        {way.values for way in grammar.placings(word, start, cw) if way.end == end and not way.cost and not way.repairs}
        for cw in (False, True)
    )
    values = set.intersection(*for_each_mode)
    return dict(values.pop()) if len(values) == 1 else None
