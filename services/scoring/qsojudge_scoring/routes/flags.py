"""The judges' one list of flags."""

import asyncio
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query

from qsojudge_api.pages import Page
from qsojudge_api.rulings import Closed, Closing, FlagInfo
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.events import Event, now
from qsojudge_scoring.flags import latest_flags
from qsojudge_scoring.routes.parameters import Wait
from qsojudge_scoring.store.tables import ClosedFlag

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
    return paging.of(
        [
            each.in_language(language)
            for each in await latest_flags(runtime, contest, caller, wait)
            if call in (None, each.call)
            and kind in (None, each.kind)
            and state in ("all", "closed" if each.closed else "open")
        ]
    )


@router.post("/v1/contests/{id}/flags/{flag}/close")
async def close_flag(
    contest: ContestId, flag: Annotated[str, Path(max_length=40)], closing: Closing, runtime: Running, caller: WhoCalls
) -> FlagInfo:
    """Note that the judges have dealt with a flag. That changes no result; a ruling does."""
    found = next((each for each in await latest_flags(runtime, contest, caller, 0) if each.id == flag), None)
    if found is None:
        raise not_found("flag", flag)
    found.closed = Closed(reason=closing.reason, author=caller.name, closed_at=now())

    def keep(closed: Closed, call: str, kind: str) -> None:
        with runtime.database.write() as session:
            runtime.database.lock_contest(session, contest)
            session.merge(ClosedFlag(contest=contest, flag=flag, **dict(closed)))
            event = Event(
                type="flag.closed",
                contest=contest,
                actor=caller.name,
                data={"call": call, "flag": kind, "reason": closed.reason},
            )
            runtime.outbox.add(session, event)

    await asyncio.to_thread(keep, found.closed, found.call, found.kind)
    return found
