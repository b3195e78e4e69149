"""What partners' logs say that a failed line should hold.

A partner's failed line votes for a change when that one change would make the two lines agree in everything.
"""

from collections.abc import Callable

import polars as pl

from qsojudge_crosscheck.core.matching import candidates
from qsojudge_domain.changes import CLOCK, MODE, OWN_CALL, Change, changes
from qsojudge_domain.lines import Contest, code, is_listening, partners_code, readable
from qsojudge_domain.rules import Rules

Side = Callable[[str], pl.Expr]
"""Gives the other line's code in a column."""


def changes_that_count(rules: Rules) -> list[Change]:
    return [
        each
        for each in changes(rules)
        if (each.field.compared if each.field else each != MODE or rules.checking.compare_modes)
    ]


def with_agreement(checked: Contest) -> pl.DataFrame:
    """Adds `agrees`: with the paired line, in everything; and `failed`. A line that a judge has decided is neither."""
    is_open = readable & ~is_listening(checked.entries) & pl.col("ruling").is_null()
    agrees = pl.col("partner").is_not_null() & ~pl.any_horizontal(_differences(partners_code, checked.rules))
    return checked.lines.with_columns(agrees=agrees).with_columns(failed=is_open & ~pl.col("agrees"))


def votes(lines: pl.DataFrame, checked: Contest) -> pl.DataFrame:
    """The line's `row` and `entry`; the `other` row and its `voter`; the `change`, by its place among those that count;
    and its `value`, or for the clock its `minutes`."""
    rules = checked.rules
    exchange = [column for field in rules.compared for column in (field.sent, field.received)]
    compared = lines.select("row", "entry", "call", "minute", "band", "mode", *exchange)
    pairs = _candidates(compared.filter(lines["failed"]), checked)
    both = compared[pairs["row"]].hstack(compared[pairs["other"]].select(pl.all().name.prefix("other_")))
    both = both.filter(pl.sum_horizontal(_differences(_its_code, rules)) == 1)
    return pl.concat(
        both.filter(_differs(change, _its_code, rules)).select(
            "row",
            "entry",
            other=_that("row"),
            voter=_that("entry"),
            change=pl.lit(number),
            value=pl.lit("") if change == CLOCK else _that(change.partner_column).cast(pl.String),
            minutes=_that("minute") - pl.col("minute"),
        )
        for number, change in enumerate(changes_that_count(rules))
    ).drop_nulls()


def _that(column: str) -> pl.Expr:
    return pl.col(f"other_{column}")


def _its_code(column: str) -> pl.Expr:
    return code(f"other_{column}")


def _differs(change: Change, other: Side, rules: Rules) -> pl.Expr:
    if change == CLOCK:
        return (other("minute") - code("minute")).abs() > rules.checking.tolerance
    return code(change.column) != other(change.partner_column)


def _differences(other: Side, rules: Rules) -> list[pl.Expr]:
    mendable = changes_that_count(rules)
    serials = [(field.sent, field.received) for field in rules.compared if field.type == "serial"]
    copied = [("call", "entry"), *((field.received, field.sent) for field in rules.compared)]
    return [
        *(_differs(change, other, rules) for change in mendable),
        *(code(ours) != other(theirs) for ours, theirs in (*serials, *copied)),
    ]


def _candidates(failed: pl.DataFrame, checked: Contest) -> pl.DataFrame:
    """Lines that name each other; and lines that agree in all but a call, which is no entry's."""
    rules, has_log = checked.rules, pl.col(OWN_CALL.partner_column).is_in([entry.call for entry in checked.entries])
    swapped = {"entry": "call"} | {field.sent: field.received for field in rules.compared}
    mirror = {"row": "other"} | swapped | {theirs: ours for ours, theirs in swapped.items()}
    ours = failed.filter(has_log, pl.col("call") != pl.col("entry"))
    but_the_call = [name for name in failed.columns if name not in ("row", "entry", "minute")]
    but_the_call = [name for name in but_the_call if name != "mode" or rules.checking.compare_modes]
    return pl.concat(
        [
            candidates(ours, ours.rename(mirror), ["entry", "call"], None),
            candidates(ours, failed.filter(~has_log).rename(mirror), but_the_call, rules.checking.tolerance),
        ]
    )
