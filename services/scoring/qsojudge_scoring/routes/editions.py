"""Blockers, and publishing."""

import asyncio

from fastapi import APIRouter
from sqlmodel import col, select

from qsojudge_api.editions import Blocker, EditionInfo, EditionKind, NewEdition
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.runtime import Running
from qsojudge_scoring.editions import blocker_counts, described, publish
from qsojudge_scoring.routes.parameters import Wait
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.tables import Edition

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
    _, current = await awaited_revision(runtime, contest, caller, wait)

    def find() -> list[Blocker]:
        with runtime.database.read() as session:
            return described(blocker_counts(session, contest, kind, caller.state, current), language)

    return await asyncio.to_thread(find)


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
    _, current = await awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(publish, runtime, contest, new, caller, current, language)


@router.get("/v1/contests/{id}/editions")
def list_editions(contest: ContestId, runtime: Running) -> list[EditionInfo]:
    """The published editions, oldest first, each with its difference from the one before."""
    with runtime.database.read() as session:
        found = session.exec(select(Edition.info).where(Edition.contest == contest).order_by(col(Edition.number)))
        return [EditionInfo.model_validate_json(each) for each in found]
