"""Results, entries and check reports."""

import asyncio
import hashlib
import json
from functools import lru_cache
from typing import Annotated, Literal

from fastapi import APIRouter, Header, Query, Response
from fastapi.responses import PlainTextResponse

from qsojudge_api.editions import ContestResults, Stamp
from qsojudge_api.pages import Page
from qsojudge_api.reports import CheckReport
from qsojudge_api.results import EntryDetail, EntryResult
from qsojudge_api.standings import Standings
from qsojudge_chassis.callers import EntryCall
from qsojudge_chassis.downloads import serves
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.paging import Paging
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.entries import Status
from qsojudge_scoring.core.public import Audience
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text
from qsojudge_scoring.routes.parameters import Asking, EntryPart

router = APIRouter(tags=["results"])

Filter = Annotated[str | None, Query(max_length=100)]


@router.get(
    "/v1/contests/{id}/results",
    response_model=ContestResults,
    responses={304: {"description": "The ETag still holds."}},
)
async def get_results(asked: Asking, if_none_match: Annotated[str, Header()] = "") -> Response:
    """Scores, standings and teams, with no personal data. Judges get the latest run, the public the latest edition."""
    shown = await asked.shown()
    stamp = shown.edition and shown.edition.model_dump(mode="json", include=set(Stamp.model_fields))
    head = json.dumps({"current": shown.current, "revision": shown.revision, "edition": stamp}).encode()
    body, etag = _with_etag(head, await asyncio.to_thread(shown.results_json))
    if etag in if_none_match or if_none_match == "*":
        return Response(status_code=304, headers={"ETag": etag})
    return Response(body, media_type="application/json", headers={"ETag": etag})


@lru_cache(maxsize=16)
def _with_etag(head: bytes, results: bytes) -> tuple[bytes, str]:
    body = head[:-1] + b"," + results[1:]
    return body, f'"{hashlib.sha256(body).hexdigest()[:32]}"'


@router.get("/v1/contests/{id}/standings")
async def list_standings(
    asked: Asking,
    paging: Paging,
    language: RequestLanguage,
    table: Annotated[str, Query(max_length=400, description="The id of the one table whose rows are wanted.")] = "",
    search: Annotated[str, Query(max_length=100, description="Part of a call, or of a place's name.")] = "",
) -> Standings:
    """The tables of the results, each with one page of its rows."""
    shown = await asked.shown()

    def found() -> Standings:
        outcome = shown.outcome()
        return Standings(
            current=shown.current,
            revision=shown.revision,
            edition=shown.edition and Stamp(**shown.edition.model_dump(include=set(Stamp.model_fields))),
            country_file=outcome.results.country_file,
            tables=list(outcome.listing.pages(table, search.strip(), paging.offset, paging.limit, language)),
        )

    return await asyncio.to_thread(found)


@router.get("/v1/contests/{id}/entries")
async def list_entries(
    asked: Asking,
    paging: Paging,
    status: Status | None = None,
    category: Filter = None,
    subject: Filter = None,
    search: Annotated[str, Query(max_length=40, description="Part of a call.")] = "",
) -> Page[EntryResult]:
    """The entries of the results, by call."""
    shown = await asked.shown()
    results, wanted = (await asyncio.to_thread(shown.outcome)).results, as_call(search)
    return paging.of(
        [
            each
            for each in results.entries
            if status in (None, each.status) and category in (None, each.category) and subject in (None, each.subject)
            if wanted in each.call
        ]
    )


@router.get("/v1/contests/{id}/entries/{call}")
async def get_entry(call: EntryCall, part: EntryPart, asked: Asking, language: RequestLanguage) -> EntryDetail:
    """One entry, with the verdict on each of its lines. Only judges and the entrant see its operators."""
    _, outcome = await asked.with_entry(call, part)
    return await asyncio.to_thread(
        outcome.detail, call, language, asked.caller.speaks_for(call), asked.caller.judges, part
    )


@router.get("/v1/contests/{id}/entries/{call}/report", **serves("text/plain", json=CheckReport))
async def get_check_report(
    call: EntryCall,
    part: EntryPart,
    asked: Asking,
    language: RequestLanguage,
    form: Annotated[Literal["text", "json"], Query(alias="format")] = "text",
) -> Response:
    """How the score adds up, what was lost and why, and how others miscopied this station."""
    _, outcome = await asked.with_entry(call, part)
    caller = asked.caller
    audience: Audience = "judges" if caller.judges else "entrant" if caller.speaks_for(call) else "public"
    report = await asyncio.to_thread(next, check_reports(outcome, language, call, audience, part))
    if form == "json":
        return Response(report.model_dump_json(), media_type="application/json")
    return PlainTextResponse(as_text(report, outcome.contest.rules, language))
