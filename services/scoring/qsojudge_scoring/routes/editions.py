"""Blockers, and publishing."""

import asyncio

from fastapi import APIRouter
from sqlmodel import col, select

from qsojudge_api.editions import Blocker, EditionInfo, NewEdition, Publishing
from qsojudge_api.rulings import Why
from qsojudge_chassis.callers import ContestId, Number, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.runtime import Running
from qsojudge_domain.departures import Departure
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.phases import EditionKind
from qsojudge_scoring.core.archive import names_somebody
from qsojudge_scoring.departures import departures
from qsojudge_scoring.editions import blocker_counts, described, publish, withdraw_archive
from qsojudge_scoring.routes.parameters import Wait
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.publishing import progress_of
from qsojudge_scoring.store.tables import Edition, EditionFiles

router = APIRouter(tags=["editions"])


@router.get("/v1/contests/{id}/blockers")
async def list_blockers(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    kind: EditionKind = "final",
    wait: Wait = 0,
) -> list[Blocker]:
    """What stands in the way of publishing."""
    revision, _ = await awaited_revision(runtime, contest, caller, wait)
    counts = await asyncio.to_thread(blocker_counts, runtime.database, contest, kind, caller.state, revision)
    return described(counts, language)


@router.get("/v1/contests/{id}/departures")
async def list_departures(contest: ContestId, runtime: Running, caller: WhoCalls, wait: Wait = 0) -> list[Departure]:
    """How a final edition would now depart from the usual order. That blocks nothing, and its protocol says so."""
    revision, _ = await awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(departures, runtime.database, contest, caller.state, revision)


@router.post("/v1/contests/{id}/editions", status_code=201)
async def publish_edition(
    contest: ContestId,
    new: NewEdition,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    wait: Wait = 0,
) -> EditionInfo:
    """Publish the current results. If anything stands in the way, the answer is a 409 that lists the `blockers`."""
    await awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(publish, runtime, contest, new, caller, language)


@router.get("/v1/contests/{id}/publishing")
def get_publishing(contest: ContestId, runtime: Running, language: RequestLanguage) -> Publishing | None:
    """How far the edition that is being published has come; null if none is."""
    return progress_of(runtime.database, contest, language)


@router.get("/v1/contests/{id}/editions")
def list_editions(contest: ContestId, runtime: Running) -> list[EditionInfo]:
    """The published editions, oldest first, each with its difference from the one before."""
    with runtime.database.read() as session:
        found = session.exec(select(Edition.info).where(Edition.contest == contest).order_by(col(Edition.number)))
        return [EditionInfo.model_validate_json(each) for each in found]


@router.post("/v1/contests/{id}/editions/{number}/archive/withdraw")
def withdraw_edition_archive(
    contest: ContestId, number: Number, why: Why, runtime: Running, caller: WhoCalls
) -> EditionInfo:
    """Delete an edition's archive for good, as when it holds personal data. The edition stays, and shows the reason."""
    return withdraw_archive(runtime, contest, number, why.reason, caller)


@router.post("/internal/archives-that-name", include_in_schema=False)
def archives_that_name(erasure: Erasure, runtime: Running) -> list[int]:
    query = select(EditionFiles.number, EditionFiles.archive).where(EditionFiles.contest == erasure.contest)
    with runtime.database.read() as session:
        return sorted(number for number, archive in session.exec(query) if archive and names_somebody(archive, erasure))
