"""Results and entries."""

import asyncio
import json
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import PlainTextResponse
from pydantic import Field

from qsojudge_chassis.callers import Caller, ContestId, EntryCall, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_scoring import runs
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.core.results import EntryDetail, Results
from qsojudge_scoring.documents.check_report import as_text

router = APIRouter(tags=["results"])

Wait = Annotated[
    float, Query(ge=0, le=3600, description="Hold the answer for up to this many seconds, until it is current.")
]


class ContestResults(Results):
    current: bool = Field(description="Whether every log and ruling accepted before the request is in.")
    revision: int = Field(examples=[48])


@router.get("/v1/contests/{id}/results", response_model=ContestResults)
async def get_results(contest: ContestId, runtime: Running, caller: WhoCalls, wait: Wait = 0) -> Response:
    """Scores, standings and teams, with no personal data."""
    revision, current = await runs.awaited_revision(runtime, contest, caller, wait)
    stored = await asyncio.to_thread(runs.results_json, runtime.database, contest, revision)
    head = json.dumps({"current": current, "revision": revision}).encode()
    return Response(head[:-1] + b"," + stored[1:], media_type="application/json")


async def _outcome_with(call: str, runtime: Runtime, contest: str, caller: Caller, wait: float) -> Outcome:
    revision, _ = await runs.awaited_revision(runtime, contest, caller, wait)
    outcome = await asyncio.to_thread(runs.outcome_of, runtime.database, contest, revision)
    if call not in outcome.entries:
        raise not_found("entry", call)
    return outcome


@router.get("/v1/contests/{id}/entries/{call}")
async def get_entry(
    contest: ContestId, call: EntryCall, runtime: Running, caller: WhoCalls, language: RequestLanguage, wait: Wait = 0
) -> EntryDetail:
    """One entry, with the verdict on each of its lines."""
    outcome = await _outcome_with(call, runtime, contest, caller, wait)
    return await asyncio.to_thread(outcome.detail, call, language, caller.speaks_for(call))


@router.get("/v1/contests/{id}/entries/{call}/report", response_class=PlainTextResponse)
async def get_check_report(
    contest: ContestId, call: EntryCall, runtime: Running, caller: WhoCalls, language: RequestLanguage, wait: Wait = 0
) -> str:
    """The entry's check report, as text."""
    outcome = await _outcome_with(call, runtime, contest, caller, wait)
    return await asyncio.to_thread(
        lambda: as_text(next(check_reports(outcome, language, call)), outcome.contest.rules, language)
    )
