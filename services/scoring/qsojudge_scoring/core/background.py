"""What the whole contest says of one log: how often it errs beside the others, and which of its calls nobody else has."""

from collections import defaultdict
from functools import cached_property

import polars as pl
from rapidfuzz.distance import OSA

from qsojudge_api.reports import ErrorRate
from qsojudge_domain.judging.points import credited
from qsojudge_domain.lines import Contest, has_verdict, is_listening, of_this_contest, readable
from qsojudge_domain.verdicts import Verdict

_NEAR_MINUTES = 30
_LEAST_LOGS = 2
"""In which a call must stand to be the likely one."""

_erred = has_verdict(
    Verdict.SYSTEMATIC_ERROR,
    Verdict.NOT_IN_LOG,
    Verdict.BUSTED_CALL,
    Verdict.BAND_MISMATCH,
    Verdict.MODE_MISMATCH,
    Verdict.TIME_MISMATCH,
    Verdict.BUSTED_EXCHANGE,
)


class Background:
    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self._of_stations = contest.lines.lazy().filter(~is_listening(contest.entries))

    @cached_property
    def error_rates(self) -> dict[tuple[str, str], ErrorRate]:
        """By call and part."""
        if not self._contest.rules.checking.cross_check:
            return {}
        rates = (
            self._of_stations.filter(of_this_contest)
            .group_by("entry", "scored_as")
            .agg(errors=_erred.sum(), percent=100 * _erred.mean())
            .with_columns(pl.col("percent").round(1), median_percent=pl.median("percent").round(1))
        )
        return {
            (row.pop("entry"), row.pop("scored_as")): ErrorRate(**row) for row in rates.collect().iter_rows(named=True)
        }

    @cached_property
    def _logs_with(self) -> pl.DataFrame:
        return self._of_stations.filter(readable).group_by("call").agg(logs=pl.n_unique("entry")).collect()

    @cached_property
    def _known_by_shortening(self) -> dict[str, list[str]]:
        """Two calls one edit apart have a form in common that lacks at most one letter."""
        found = defaultdict(list)
        for call in self._logs_with.filter(pl.col("logs") >= _LEAST_LOGS)["call"]:
            for form in _shortenings(call):
                found[form].append(call)
        return found

    @cached_property
    def _is_unique(self) -> pl.Expr:
        entries = self._contest.entries
        lone = self._logs_with.filter(~pl.col("call").is_in([each.call for each in entries]), logs=1)["call"]
        return credited & ~is_listening(entries) & pl.col("call").is_in(lone.implode())

    def uniques(self, lines: pl.DataFrame) -> pl.DataFrame:
        """Those of these lines, with `likely`."""
        own = lines.filter(self._is_unique)
        alike = {
            (call, other)
            for call in own["call"].unique()
            for form in _shortenings(call)
            for other in self._known_by_shortening.get(form, ())
            if OSA.distance(call, other) == 1
        }
        pairs = pl.DataFrame(sorted(alike), {"call": own["call"].dtype, "likely": own["call"].dtype}, orient="row")
        candidates = own.select("row", "entry", "band", "minute", "call").join(pairs, "call").drop("call")
        heard = (
            (self._of_stations if alike else self._of_stations.clear())
            .filter(pl.col("call").is_in(pairs["likely"].implode()))
            .select("band", likely="call", by="entry", then="minute")
            .collect()
        )
        spans = heard.group_by("band", "likely", span=pl.col("then") // _NEAR_MINUTES).len()
        around = pl.concat(
            candidates.with_columns(span=pl.col("minute") // _NEAR_MINUTES + step) for step in (-1, 0, 1)
        )
        best = (
            around.join(heard, left_on=["entry", "band", "likely"], right_on=["by", "band", "likely"], how="anti")
            .join(spans, ["band", "likely", "span"])
            .group_by("row", "likely")
            .agg(pl.sum("len"))
            .sort("len", "likely", descending=[True, False])
            .unique("row", keep="first")
        )
        return own.join(best.select("row", "likely"), "row", "left", maintain_order="left")


def _shortenings(call: str) -> set[str]:
    return {call, *(call[:at] + call[at + 1 :] for at in range(len(call)))}
