"""Flags, with whether the judges have closed them."""

import asyncio
import hashlib

from sqlmodel import select

from qsojudge_api.rulings import Closed, FlagInfo
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.runs import flags_of
from qsojudge_scoring.store.tables import ClosedFlag


async def flags_with_closings(runtime: Runtime, contest: str, caller: Caller, wait: float) -> list[FlagInfo]:
    revision, _ = await awaited_revision(runtime, contest, caller, wait)

    def load() -> list[FlagInfo]:
        with runtime.database.read() as session:
            rows = session.exec(select(ClosedFlag).where(ClosedFlag.contest == contest))
            closed = {row.flag: Closed(reason=row.reason, author=row.author, closed_at=row.closed_at) for row in rows}
        flags = {
            hashlib.sha256(each.model_dump_json().encode()).hexdigest()[:16]: each
            for each in flags_of(runtime.database, contest, revision)
        }
        return [FlagInfo(**dict(flag), id=key, closed=closed.get(key)) for key, flag in flags.items()]

    return await asyncio.to_thread(load)
