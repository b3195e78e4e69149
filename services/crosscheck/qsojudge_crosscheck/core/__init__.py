"""Pairs and verdicts, as a pure function of rules, logs and rulings."""

from qsojudge_crosscheck.core.verdicts import check

__all__ = ["check"]
