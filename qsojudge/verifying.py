"""Judges an edition's archive again, and compares."""

from typing import IO

import polars as pl
from pydantic import BaseModel

from qsojudge.judging import judge_contest
from qsojudge_api.differences import Differences
from qsojudge_scoring.core.archive import read_archive
from qsojudge_scoring.core.differences import differences

_MOST_LINES_LISTED = 1000
_WORDING = {"__all__": {"reasons": {"__all__": {"text"}}, "penalties": {"__all__": {"text"}}}}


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


def verify(file: IO[bytes], fingerprint: str | None = None) -> Verification:
    """Raises ValueError if the file is no archive. With a fingerprint, the archive must also be that very one."""
    archive = read_archive(file)
    outcome = judge_contest(archive.contest)
    both = outcome.contest.lines.select("entry", "line", "verdict", "points").hstack(
        archive.decided.select(pl.all().name.prefix("published_"))
    )
    differing = both.filter(
        pl.any_horizontal(pl.col(each).ne_missing(pl.col(f"published_{each}")) for each in ("verdict", "points"))
    )
    # A later version may word a reason otherwise, and that is no difference in the result.
    published, judged = (each.model_dump(exclude={"entries": _WORDING}) for each in (archive.results, outcome.results))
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
    )
