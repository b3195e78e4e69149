"""QSOs of other days, which a logger exports along with the contest's."""

import polars as pl

from qsojudge_domain.rules import Rules

_DAY = 1440
_OVERTIME = 60


def on_another_day(rules: Rules) -> pl.Expr:
    """In a log that has lines of the contest's days too. Where no line has, it is the date that is wrong."""
    days = {
        day
        for period in rules.periods
        for day in range((period.first - _OVERTIME) // _DAY, (period.last + _OVERTIME) // _DAY + 1)
    }
    on_the_day = (pl.col("minute") // _DAY).is_in(days)
    return (~on_the_day & pl.col("entry").is_in(pl.col("entry").filter(on_the_day).unique().implode())).fill_null(False)
