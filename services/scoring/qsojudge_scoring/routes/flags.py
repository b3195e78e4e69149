"""The judges' one list of flags."""

from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query

from qsojudge_api.pages import Page
from qsojudge_api.rulings import Closing, Closings, FlagInfo
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.runtime import Running
from qsojudge_scoring.flags import close_flags, latest_flags
from qsojudge_scoring.routes.parameters import Wait

router = APIRouter(tags=["rulings"])


@router.get("/v1/contests/{id}/flags")
async def list_flags(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    paging: Paging,
    call: CallFilter,
    language: RequestLanguage,
    kind: Annotated[str | None, Query(max_length=60)] = None,
    state: Literal["open", "closed", "all"] = "open",
    wait: Wait = 0,
) -> Page[FlagInfo]:
    """What the judges are asked to look at, each with its clause and evidence."""
    found = [
        each
        for each in await latest_flags(runtime, contest, caller, wait)
        if call in (None, each.call)
        and kind in (None, each.kind)
        and state in ("all", "closed" if each.closed else "open")
    ]
    return paging.page([each.in_language(language) for each in paging.of(found).items], len(found))


@router.post("/v1/contests/{id}/flags/{flag}/close")
async def close_flag(
    contest: ContestId, flag: Annotated[str, Path(max_length=40)], closing: Closing, runtime: Running, caller: WhoCalls
) -> FlagInfo:
    """Note that the judges have dealt with a flag. That changes no result; a ruling does."""
    return (await close_flags(runtime, contest, [flag], closing.reason, caller))[0]


@router.post("/v1/contests/{id}/flags/close")
async def close_many_flags(
    contest: ContestId, closings: Closings, runtime: Running, caller: WhoCalls
) -> list[FlagInfo]:
    """The same for many, with one reason. If one is not found, none is closed."""
    return await close_flags(runtime, contest, closings.flags, closings.reason, caller)
