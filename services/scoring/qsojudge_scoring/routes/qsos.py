"""Lines of the whole contest, for judges to pick from."""

import asyncio
from typing import Annotated

import polars as pl
from fastapi import APIRouter, Query

from qsojudge_api.pages import Page
from qsojudge_api.results import ContestQso
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.lines import has_verdict
from qsojudge_domain.verdicts import Verdict
from qsojudge_scoring.core.explanations import explained
from qsojudge_scoring.routes.parameters import Asking

router = APIRouter(tags=["rulings"])


@router.get("/v1/contests/{id}/qsos")
async def list_qsos(
    asked: Asking,
    paging: Paging,
    language: RequestLanguage,
    call: CallFilter,
    worked: Annotated[str, Query(max_length=40, description="Only lines with this station.")] = "",
    line: Annotated[int | None, Query(ge=1, le=10_000_000)] = None,
    verdict: Verdict | None = None,
    lost: Annotated[bool, Query(description="Only claimed lines that are not credited in full.")] = False,
) -> Page[ContestQso]:
    """By entry and line."""
    shown = await asked.shown()
    filters = (
        (worked, pl.col("call") == as_call(worked)),
        (line, pl.col("line") == (line or 0)),
        (verdict, has_verdict(verdict or Verdict.OK)),
        (lost, ~has_verdict(Verdict.OK, Verdict.EXCLUDED)),
    )

    def page() -> Page[ContestQso]:
        outcome = shown.outcome()
        contest = outcome.around(call) if call and call in outcome.spans else outcome.contest
        searched = contest.lines.slice(*outcome.spans.get(call, (0, 0))) if call else contest.lines
        rows = searched.lazy().filter(True, *(holds for given, holds in filters if given)).select("row").collect()
        lines = contest.lines[rows["row"].slice(paging.offset, paging.limit)]
        qsos = explained(lines, contest, language).with_columns(entry=lines["entry"]).to_dicts() if lines.height else []
        return paging.page([ContestQso.model_validate(each) for each in qsos], rows.height)

    return await asyncio.to_thread(page)
