"""The judges' one list of flags."""

import asyncio
import hashlib
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query
from sqlmodel import select

from qsojudge_api.pages import Page
from qsojudge_api.rulings import Closed, Closing, FlagInfo
from qsojudge_chassis.callers import Caller, ContestId, WhoCalls
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain.events import Event, now
from qsojudge_scoring import runs
from qsojudge_scoring.tables import ClosedFlag

router = APIRouter(tags=["rulings"])


async def _flags(runtime: Runtime, contest: str, caller: Caller, wait: float) -> list[FlagInfo]:
    revision, _ = await runs.awaited_revision(runtime, contest, caller, wait)

    def load() -> list[FlagInfo]:
        with runtime.database.read() as session:
            rows = session.exec(select(ClosedFlag).where(ClosedFlag.contest == contest))
            closed = {row.flag: Closed(reason=row.reason, author=row.author, closed_at=row.closed_at) for row in rows}
        flags = {
            hashlib.sha256(each.model_dump_json().encode()).hexdigest()[:16]: each
            for each in runs.flags_of(runtime.database, contest, revision)
        }
        return [FlagInfo(**dict(flag), id=key, closed=closed.get(key)) for key, flag in flags.items()]

    return await asyncio.to_thread(load)


@router.get("/v1/contests/{id}/flags")
async def list_flags(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    paging: Paging,
    call: CallFilter,
    kind: Annotated[str | None, Query(max_length=60)] = None,
    state: Literal["open", "closed", "all"] = "open",
    wait: runs.Wait = 0,
) -> Page[FlagInfo]:
    """What the judges are asked to look at, each with its clause and evidence."""
    return paging.of(
        [
            each
            for each in await _flags(runtime, contest, caller, wait)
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
    found = next((each for each in await _flags(runtime, contest, caller, 0) if each.id == flag), None)
    if found is None:
        raise not_found("flag", flag)
    found.closed = Closed(reason=closing.reason, author=caller.name, closed_at=now())

    def keep(closed: Closed, call: str, kind: str) -> None:
        with runtime.database.write() as session:
            runtime.database.take_turn(session, f"contest/{contest}")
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
