"""Judges an edition's archive again, and compares."""

from dataclasses import replace
from typing import IO, Any

import polars as pl
from pydantic import BaseModel

from qsojudge_api.differences import Differences
from qsojudge_crosscheck.core import check
from qsojudge_domain.judging_corrections import JUDGING_CORRECTIONS, JudgingCorrection
from qsojudge_domain.lines import Contest
from qsojudge_domain.text import Text
from qsojudge_scoring.core import Outcome, score
from qsojudge_scoring.core.archive import read_archive
from qsojudge_scoring.core.differences import differences

_MOST_LINES_LISTED = 1000
_WORDING: dict[str, Any] = {
    "entries": {"__all__": {"reasons": {"__all__": {"text"}}, "penalties": {"__all__": {"text"}}}},
    "standings": {"__all__": {"title"}},
    "teams": {"__all__": {"rows": {"__all__": {"title"}}}},
    "country_file": True,
}


class DifferingLine(BaseModel):
    call: str
    line: int
    published: str
    judged: str


class Verification(BaseModel):
    verified: bool
    contest: str
    edition: int
    fingerprint: str
    entries: int
    lines: int
    altered_files: list[str]
    differing_lines: list[DifferingLine]
    differences: Differences
    """From the published results to those judged now."""
    results_agree: bool
    corrections: dict[JudgingCorrection, Text] = {}
    """What has been corrected in judging since the archive was made, and would change its results."""


def verify(file: IO[bytes], fingerprint: str | None = None) -> Verification:
    """Raises ValueError if the file is no archive. With a fingerprint, the archive must also be that very one."""
    archive = read_archive(file)
    outcome = _judged(archive.contest)
    both = outcome.contest.lines.select("entry", "line", "verdict", "points").hstack(
        archive.decided.select(pl.all().name.prefix("published_"))
    )
    differing = both.filter(
        pl.any_horizontal(pl.col(each).ne_missing(pl.col(f"published_{each}")) for each in ("verdict", "points"))
    )
    # A later version may word a reason or name a place otherwise, and that is no difference in the result.
    published, judged = (
        each.model_dump(exclude=_WORDING, exclude_unset=each is archive.results)
        for each in (archive.results, outcome.results)
    )
    judged = _as_far_as(published, judged)
    altered = archive.altered + (
        ["manifest.json"] if fingerprint and fingerprint.lower() != archive.fingerprint else []
    )
    manifest = archive.manifest
    return Verification(
        verified=published == judged and differing.is_empty() and not altered,
        contest=manifest.contest,
        edition=manifest.edition,
        fingerprint=archive.fingerprint,
        entries=len(archive.results.entries),
        lines=both.height,
        altered_files=altered,
        differing_lines=[
            DifferingLine(call=call, line=line, published=f"{was} {had}", judged=f"{verdict} {points}")
            for call, line, verdict, points, was, had in differing.head(_MOST_LINES_LISTED).iter_rows()
        ],
        differences=differences(archive.results, outcome.results),
        results_agree=published == judged,
        corrections={
            name: words
            for name, words in JUDGING_CORRECTIONS.items()
            if name not in archive.contest.corrections
            and _judged(replace(archive.contest, corrections=archive.contest.corrections | {name})).results
            != outcome.results
        },
    )


def _judged(contest: Contest) -> Outcome:
    return score(replace(contest, lines=check(contest)))


def _as_far_as(published: Any, judged: Any) -> Any:
    """Without the fields that were added after the archive was made."""
    if isinstance(published, dict) and isinstance(judged, dict):
        return {key: _as_far_as(published[key], value) for key, value in judged.items() if key in published}
    if isinstance(published, list) and isinstance(judged, list) and len(published) == len(judged):
        return list(map(_as_far_as, published, judged))
    return judged
