"""Whether a log gives real frequencies."""

import polars as pl

from qsojudge_domain.lines import readable

_TOO_MANY_FOR_CHANCE = 10


def coarse_frequency_lines(log: str) -> pl.Expr:
    """Lines that name only their band, and all lines of a log whose many frequencies are all round tens of kHz."""
    khz = pl.col("khz")
    all_round = ((khz % 10 == 0).all() & (khz.count() >= _TOO_MANY_FOR_CHANCE)).over(log)
    return readable & (khz.is_null() | all_round)
