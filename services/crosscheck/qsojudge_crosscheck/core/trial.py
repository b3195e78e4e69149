"""Checks a contest, and once more with every diagnosis mended, so that scoring can tell what each slip costs."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from qsojudge_crosscheck.core.diagnoses import diagnose
from qsojudge_crosscheck.core.verdicts import check
from qsojudge_domain.lines import Contest
from qsojudge_domain.rulings import Ruling


def check_and_diagnose(contest: Contest, check: Callable[[Contest], pl.DataFrame] = check) -> Contest:
    checked = replace(contest, lines=check(contest))
    diagnoses = diagnose(checked) if contest.rules.checking.cross_check else []
    if not diagnoses:
        return checked
    proposed = [
        Ruling(**dict(each.ruling), id=-number, author="", made_at=contest.rules.start)
        for number, each in enumerate(diagnoses, 1)
    ]
    mended = check(replace(contest, rulings=[*contest.rulings, *proposed]))
    differs = pl.any_horizontal(pl.col(each.name).ne_missing(each) for each in checked.lines if each.name != "text")
    return replace(checked, diagnoses=diagnoses, trial=mended.filter(differs))
