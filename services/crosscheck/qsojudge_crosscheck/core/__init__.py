"""Pairs, verdicts and diagnoses, as a pure function of rules, logs and rulings."""

from qsojudge_crosscheck.core.trial import check_and_diagnose
from qsojudge_crosscheck.core.verdicts import check

__all__ = ["check", "check_and_diagnose"]
