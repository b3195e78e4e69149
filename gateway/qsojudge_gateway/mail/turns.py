"""A task for each contest that has work, so that none waits for another's mail server."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from sqlalchemy.exc import OperationalError

log = logging.getLogger(__name__)

_PAUSE_SECONDS = 0.5


async def serve_each(due: Callable[[], list[str]], serve: Callable[[str], Awaitable[None]]) -> None:
    busy: set[str] = set()

    async def serve_one(contest: str) -> None:
        try:
            await serve(contest)
        except Exception:
            log.exception("The mail of %s failed, and will be tried again", contest)
        finally:
            busy.discard(contest)

    async with asyncio.TaskGroup() as tasks:
        while True:
            try:
                for contest in set(await asyncio.to_thread(due)) - busy:
                    busy.add(contest)
                    tasks.create_task(serve_one(contest))
            except OperationalError as error:  # a letter that is on its way must not be cut off
                log.debug("Will try again: %r", error)
            await asyncio.sleep(_PAUSE_SECONDS)
