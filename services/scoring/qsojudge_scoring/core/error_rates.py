"""Logs whose QSOs fail far more often than the contest's do."""

from collections.abc import Collection

import polars as pl

from qsojudge_api.results import Flag
from qsojudge_domain.judging.points import credited
from qsojudge_domain.lines import Contest, is_listening
from qsojudge_domain.text import Text
from qsojudge_scoring.core.unconfirmed import lost_to_the_other_log

_LEAST_FAILED = 8
_LEAST_SHARE = 0.2
_TIMES_THE_USUAL = 2.5
_STANDARD_DEVIATIONS = 4.5
"""Of the binomial distribution, so that chance alone hardly ever flags a log."""

_TEXT = Text(
    "{failed} of {checked} QSOs that could be checked fail, {share}; in the other logs, {usual}. No single slip explains it.",
    "Из связей, которые можно проверить, не подтверждено {failed} из {checked}, {share}; в остальных отчётах — {usual}. "
    "Одной ошибкой это не объясняется.",
)


def error_rate_flags(contest: Contest, explained: Collection[str]) -> list[Flag]:
    """`explained` are the logs that have a flag for it already."""
    checked = (credited & pl.col("partner").is_not_null()) | lost_to_the_other_log
    failed, of, usual = pl.col("failed"), pl.col("checked"), pl.col("usual")
    found = (
        contest.lines.lazy()
        .filter(checked, ~is_listening(contest.entries))
        .group_by("entry")
        .agg(failed=lost_to_the_other_log.sum(), checked=pl.len())
        .with_columns(usual=(failed.sum() - failed) / (of.sum() - of))
        .filter(
            failed >= _LEAST_FAILED,
            failed / of >= pl.max_horizontal(usual * _TIMES_THE_USUAL, _LEAST_SHARE),
            failed - of * usual >= _STANDARD_DEVIATIONS * (of * usual * (1 - usual)).sqrt(),
            ~pl.col("entry").is_in(list(explained)),
        )
        .collect()
    )
    lost = contest.lines.filter(pl.col("entry").is_in(found["entry"].implode()), lost_to_the_other_log)
    lines = dict(lost.group_by("entry").agg("line").iter_rows())
    return [
        Flag(
            call=call,
            kind="error_rate",
            clause=None,
            text=_TEXT.fill(failed=count, checked=total, share=f"{count / total:.0%}", usual=f"{others:.0%}"),
            lines=lines[call],
        )
        for call, count, total, others in found.iter_rows()
    ]
