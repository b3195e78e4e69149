"""Carries out the rulings that mend lines, before pairing. What a line said is kept beside it."""

import polars as pl

from qsojudge_domain.changes import BAND, CLOCK, OWN_CALL, Change, Value, change_in, changes
from qsojudge_domain.columns import ROW, WORD
from qsojudge_domain.lines import readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Decision, Ruling

_LAST_MINUTE = 120_000_000
"""In the year 2198. Readers take no later dates either."""
_MODES_BY_DIGITS = {2: ["PH", "FM"], 3: ["CW"]}
"""Of a report."""


def named_by(decision: Decision) -> pl.Expr:
    """The lines that it names, unreadable ones too."""
    line, named = pl.col("line"), decision.lines or (decision.line and [decision.line])
    return pl.all_horizontal(
        pl.col("entry") == decision.call,
        pl.col("part") == decision.part if decision.part else True,
        line.is_in(named) if named else line.is_between(decision.first_line or 0, decision.last_line or 2**31 - 1),
    )


def mends_in_force(rulings: list[Ruling]) -> list[Ruling]:
    return [each for each in rulings if each.mend and not each.lapsed]


def with_mends(lines: pl.DataFrame, rulings: list[Ruling], rules: Rules) -> pl.DataFrame:
    """Adds `written`. Another own call changes no line of the log itself, but how partners' lines are taken."""
    lines, mends = lines.with_columns(written=pl.lit(None, pl.String)), mends_in_force(rulings)
    if not mends:
        return lines
    rows = lines.select(pl.arg_where(pl.col("entry").is_in([each.call for each in mends]))).to_series()
    logs, original = lines[rows], pl.struct(pl.col(name).cast(kind) for name, kind in _mendable(rules).items())
    for ruling in mends:
        if ruling.mend and (change := change_in(ruling.mend, rules)) and change != OWN_CALL:
            value = change.value_in(ruling.mend)
            new = (pl.col("minute") + value).clip(0, _LAST_MINUTE) if change == CLOCK else pl.lit(value, WORD)
            mended = pl.when(
                named_by(ruling), readable, pl.col(change.column).ne_missing(new), _of_its_kind(change, value)
            )
            logs = logs.with_columns(
                mended.then(new).otherwise(change.column).alias(change.column),
                written=pl.coalesce("written", mended.then(original.struct.json_encode())),
                khz=mended.then(None).otherwise("khz") if change == BAND else "khz",
            )
    return with_rows(lines, rows, logs)


def _of_its_kind(change: Change, value: Value) -> pl.Expr:
    """A report of two digits mends none of three, which is another mode's, unless the line is of its own mode."""
    if change.field and change.field.type == "rst":
        digits = len(str(value))
        of_its_mode = pl.col("mode").cast(pl.String).is_in(_MODES_BY_DIGITS.get(digits, ["-"])).fill_null(False)
        return of_its_mode | (pl.col(change.column).cast(pl.String).str.len_chars() + digits != 5).fill_null(True)
    return pl.lit(True)


def as_written(lines: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Any lines of a checked contest, with the mends undone."""
    if not lines["written"].count():
        return lines
    original = lines["written"].str.json_decode(pl.Struct(_mendable(rules))).struct.unnest()
    mended = pl.when(pl.col("written").is_not_null())
    return lines.with_columns(
        mended.then(each.cast(lines.schema[each.name])).otherwise(each.name).alias(each.name) for each in original
    )


def with_rows(lines: pl.DataFrame, rows: pl.Series, new: pl.DataFrame) -> pl.DataFrame:
    """The table, with these rows replaced. It shares the columns in which they are the same."""
    order = pl.int_range(lines.height, dtype=ROW, eager=True)
    order.scatter(rows, pl.int_range(lines.height, lines.height + new.height, dtype=ROW, eager=True))
    changed = [each.name for each in lines[rows] if each.ne_missing(new[each.name]).any()]
    return lines.with_columns(pl.concat([lines[name], new[name]], rechunk=True).gather(order) for name in changed)


def _mendable(rules: Rules) -> dict[str, pl.DataType]:
    words = {each.column: pl.String() for each in changes(rules) if each not in (CLOCK, OWN_CALL)}
    return {"minute": pl.Int32(), "khz": pl.Float64(), **words}
