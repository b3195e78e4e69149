"""A checked contest in figures."""

import polars as pl

from qsojudge_api.statistics import Activity, MissingLog, Totals
from qsojudge_domain.judging.own_log import is_barred
from qsojudge_domain.lines import Contest, claimed
from qsojudge_domain.rules.contest import moment_of

MOST_MISSING_LOGS = 1000


class Summary(Totals):
    activity: list[Activity]
    missing_logs: list[MissingLog]


def summarise(checked: Contest) -> Summary:
    lines = checked.lines
    within = lines.lazy().filter(claimed, pl.col("tour").is_not_null(), pl.col("band").is_not_null())
    activity = within.group_by("minute", "band").len().sort("minute", "band").collect()
    missing = (
        within.filter("without_log", ~is_barred(lines, checked.rules))
        .group_by("call")
        .agg(qsos=pl.len(), logs=pl.col("entry").n_unique())
        .sort("qsos", "call", descending=[True, False])
        .head(MOST_MISSING_LOGS)
        .collect()
    )
    return Summary(
        entries=len(checked.entries),
        lines=lines.height,
        pairs=lines["partner"].count() // 2,
        verdicts=dict(lines.group_by("verdict").len().sort("verdict").iter_rows()),
        activity=[
            Activity(minute=moment_of(minute), band=band, lines=count) for minute, band, count in activity.iter_rows()
        ],
        missing_logs=[MissingLog(**row) for row in missing.iter_rows(named=True)],
    )
