"""The table of lines, on which all judging is done.

One row is one QSO line of one log. The table is sorted by entry, part and line, so a row's
number does not depend on the order in which logs arrived, and can break any tie.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, cast

import polars as pl

from qsojudge_domain.columns import ROW, VERDICT, WORD
from qsojudge_domain.diagnoses import Diagnosis
from qsojudge_domain.entries import Entry, Notice
from qsojudge_domain.file_actions import FileAction
from qsojudge_domain.judging_corrections import JUDGING_CORRECTIONS, JudgingCorrection
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.base import PER_UNITS
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.threads import on_all_cores
from qsojudge_domain.verdicts import Verdict

_LINES_AT_A_TIME = 120_000


class PackedText(NamedTuple):
    """The texts of one entry's lines. See `log_texts`."""

    key: str
    """It changes with them."""
    first_row: int
    packed: bytes = b""
    """Empty on the way to one who has them already."""


@dataclass(frozen=True)
class Contest:
    """Everything that judging depends on."""

    rules: Rules
    entries: list[Entry]
    lines: pl.DataFrame
    rulings: list[Ruling]
    notices: list[Notice] = field(default_factory=list)
    file_actions: list[FileAction] = field(default_factory=list)
    """Like the notices, they are shown and change no result."""
    corrections: frozenset[JudgingCorrection] = frozenset(JUDGING_CORRECTIONS)
    """Fewer only for an older archive."""
    diagnoses: list[Diagnosis] = field(default_factory=list)
    trial: pl.DataFrame | None = None
    """The checked lines that would be otherwise if every diagnosis were mended, as they would then be."""
    texts: Mapping[str, PackedText] = field(default_factory=dict)
    """By call, where they are kept apart from the table."""


readable = pl.col("fault_en").is_null()
claimed = ~pl.col("excluded")
of_this_contest = claimed & ~pl.col("other_day")
time_order = pl.col("minute").cast(pl.Int64) * 2**32 + pl.col("row")
"""Orders lines by time, and by their place in the file where times are equal."""


def verdict(value: Verdict) -> pl.Expr:
    return pl.lit(value.value, VERDICT)


def has_verdict(*values: Verdict) -> pl.Expr:
    return pl.col("verdict").is_in([value.value for value in values])


def first_that_applies(*rules: tuple[pl.Expr, Verdict]) -> pl.Expr:
    """The verdict of the first rule that holds, or null."""
    return pl.coalesce(pl.when(holds).then(verdict(value)) for holds, value in rules)


def of_partner(column: str) -> pl.Expr:
    """A column of the paired line. It needs the whole table, as `partner` is a row number."""
    return pl.col(column).gather(pl.col("partner"))


def code(column: str) -> pl.Expr:
    """A word as a number that is never null, which is several times quicker to gather and compare."""
    return pl.col(column).to_physical().fill_null(2**31 - 1)


def partners_code(column: str) -> pl.Expr:
    """As `of_partner`. An unpaired line gets its own."""
    return code(column).gather(pl.coalesce("partner", "row"))


def looked_up(column: str, table: Mapping[str, Any], dtype: pl.DataType) -> pl.Expr:
    """A column of words, translated by a table. Words that are not in it become null."""
    return translated(column, pl.Series(list(table), dtype=WORD), pl.Series(list(table.values()), dtype=dtype))


def translated(column: str, words: pl.Series, values: pl.Series) -> pl.Expr:
    """A word's code is its place in a list, which is quicker to look up than its hash."""
    if words.is_empty():
        return pl.when(pl.col(column).is_null()).then(pl.lit(None, values.dtype))
    codes = words.to_physical()
    beyond = cast(int, codes.max()) + 1
    places = pl.Series([None], dtype=ROW).new_from_index(0, beyond + 1)
    places.scatter(codes, pl.Series(list(range(len(words))), dtype=ROW))
    return pl.lit(values[places]).gather(pl.col(column).to_physical().clip(upper_bound=beyond)).alias(column)


def for_each_word(lines: pl.DataFrame, column: str, function: Callable[[str], Any], dtype: pl.DataType) -> pl.Expr:
    """A function of a column, called once for each distinct word and not once for each line."""
    words = words_in(lines[column])
    return translated(column, words, pl.Series(list(map(function, words.to_list())), dtype=dtype))


def words_in(column: pl.Series) -> pl.Series:
    """Each once. In a long column, marking their codes is quicker than hashing them."""
    if len(column) < _LINES_AT_A_TIME / 10:
        return column.unique().drop_nulls()
    codes = column.to_physical().drop_nulls()
    seen = pl.Series([0], dtype=pl.UInt8).new_from_index(0, cast(int, codes.max() or 0) + 1).scatter(codes, 1)
    return (seen == 1).arg_true().cast(pl.UInt32).cat.to(WORD)


def entry_is(entries: list[Entry], condition: Callable[[Entry], bool]) -> pl.Expr:
    return pl.col("entry").is_in([entry.call for entry in entries if condition(entry)])


def is_listening(entries: list[Entry]) -> pl.Expr:
    return entry_is(entries, lambda entry: entry.kind == "listener")


def scored_entry_is(entries: list[Entry], condition: Callable[[Entry], bool]) -> pl.Expr:
    """As `entry_is`, but where a call has an entry for each band, each is asked of its own lines."""
    calls: dict[str, list[str]] = {}
    for each in (each for entry in entries for each in entry.scored if condition(each)):
        calls.setdefault(each.part or "", []).append(each.call)
    return pl.any_horizontal(
        pl.lit(False), *(pl.col("entry").is_in(some) & (pl.col("scored_as") == part) for part, some in calls.items())
    )


def per_keys(per: Iterable[str], rules: Rules) -> list[pl.Expr]:
    """What a rule's `per` groups lines by."""

    def key(unit: str) -> pl.Expr:
        if unit == "hour":
            return pl.col("minute") // 60
        return pl.col(unit if unit in PER_UNITS else rules.field(unit).received)

    return [key(unit).alias(f"per_{unit}") for unit in per]


def with_found(lines: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """Adds the columns of a table that has some of the `row`s. They are null for the others."""
    places = pl.Series(dtype=ROW).extend_constant(None, lines.height)
    places.scatter(found["row"], pl.int_range(found.height, dtype=ROW, eager=True))
    return lines.with_columns(found.drop("row")[places])


def is_repeated(values: pl.Series, least: int = 2) -> pl.Series:
    """Whether each value comes at least so many times. Sorting is several times quicker than counting."""
    ordered = values.sort()
    return values.is_in(ordered.filter(ordered == ordered.shift(least - 1)).implode())


def spans_of(lines: pl.DataFrame) -> dict[str, tuple[int, int]]:
    """Each entry's first row, and its number of rows."""
    lengths = _log_lengths(lines)
    firsts = lengths.cum_sum() - lengths
    return dict(zip(lines["entry"].gather(firsts), zip(firsts, lengths, strict=True), strict=True))


def _log_lengths(lines: pl.DataFrame) -> pl.Series:
    return lines["entry"].to_physical().rle().struct["len"]


def in_slices(lines: pl.DataFrame) -> list[pl.DataFrame]:
    """Of whole logs."""
    if lines.height <= _LINES_AT_A_TIME:
        return [lines]
    ends = {end // _LINES_AT_A_TIME: end for end in _log_lengths(lines).cum_sum()}
    return [lines[first:end] for first, end in pairwise([0, *ends.values()])]


def by_logs(lines: pl.DataFrame, work: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """For work that looks at each log alone. A few logs at a time fit the processor's cache, and need little memory."""
    slices = in_slices(lines)
    return pl.concat(on_all_cores(work, slices), rechunk=True) if len(slices) > 1 else work(lines)
