"""Flags, with whether the judges have closed them."""

import asyncio
import hashlib

from sqlmodel import select

from qsojudge_api.results import Flag
from qsojudge_api.rulings import Closed, FlagInfo
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event, now
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.runs import flags_of
from qsojudge_scoring.store.tables import ClosedFlag


def flags_with_closings(database: Database, contest: str, revision: int) -> list[FlagInfo]:
    with database.read() as session:
        rows = session.exec(select(ClosedFlag).where(ClosedFlag.contest == contest))
        closed = {row.flag: Closed(reason=row.reason, author=row.author, closed_at=row.closed_at) for row in rows}
    flags = _open_flags(database, contest, revision)
    return [each.model_copy(update={"closed": closed[each.id]}) if each.id in closed else each for each in flags]


@cached_until_erasure(8)
def _open_flags(database: Database, contest: str, revision: int) -> list[FlagInfo]:
    flags = {_id_of(each): each for each in flags_of(database, contest, revision)}
    return [FlagInfo(**dict(flag), id=key, closed=None) for key, flag in flags.items()]


def _id_of(flag: Flag) -> str:
    """A field at its default is left out, so that adding one opens no closed flag again."""
    unused = {name for name in ("costs", "blocks", "suggests", "evidence", "ruling") if not getattr(flag, name)}
    return hashlib.sha256(flag.model_dump_json(exclude=unused).encode()).hexdigest()[:16]


async def latest_flags(runtime: Runtime, contest: str, caller: Caller, wait: float) -> list[FlagInfo]:
    revision, _ = await awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(flags_with_closings, runtime.database, contest, revision)


async def close_flags(runtime: Runtime, contest: str, ids: list[str], reason: str, caller: Caller) -> list[FlagInfo]:
    latest = {each.id: each for each in await latest_flags(runtime, contest, caller, 0)}
    if unknown := [each for each in ids if each not in latest]:
        raise not_found("flag", unknown[0])
    closed = Closed(reason=reason, author=caller.name, closed_at=now())
    flags = [latest[each].model_copy(update={"closed": closed}) for each in dict.fromkeys(ids)]

    def keep() -> None:
        with runtime.database.write() as session:
            runtime.database.lock_contest(session, contest)
            for flag in flags:
                session.merge(ClosedFlag(contest=contest, flag=flag.id, **dict(closed)))
                event = Event(type="flag.closed", contest=contest, actor=caller.name)
                event.data = {"call": flag.call, "flag": flag.kind, "reason": reason}
                runtime.outbox.add(session, event)

    await asyncio.to_thread(keep)
    return flags
