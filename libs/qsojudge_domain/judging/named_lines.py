"""The line that a ruling or a protest names."""

import polars as pl

from qsojudge_domain.text import Text
from qsojudge_domain.unfit import Unfit

_NO_LINE = Text("The log of {call} has no QSO on line {line}.", "В отчёте {call} нет связи в строке {line}.")
_WHICH_PART = Text(
    "Several files of {call} have a line {line}; give `part`.",
    "Строка {line} есть в нескольких файлах {call}; укажите `part`.",
)


def named_line(log: pl.DataFrame, call: str, line: int, part: str | None, *, in_any_file: bool = False) -> int:
    """Its place among one entry's lines. Several files may each have such a line, which `in_any_file` allows."""
    found = log.select(pl.arg_where((pl.col("line") == line) & (pl.col("part") == part if part else True))).to_series()
    if found.is_empty() or (len(found) > 1 and not in_any_file):
        raise Unfit("no_such_line", (_WHICH_PART if len(found) else _NO_LINE).fill(call=call, line=line))
    return int(found[0])
