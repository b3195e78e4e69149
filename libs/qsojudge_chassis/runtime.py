"""One running service: its database, its bus, and the loops that work in the background."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import aclosing
from datetime import timedelta
from typing import Annotated

from fastapi import Depends, Request
from nats.aio.msg import Msg
from sqlalchemy.exc import OperationalError
from sqlmodel import Session

from qsojudge_chassis.bus import BrokerError, Bus
from qsojudge_chassis.database import Database
from qsojudge_chassis.jobs import MOST_ATTEMPTS, Jobs, Work, park
from qsojudge_chassis.outbox import Outbox
from qsojudge_chassis.settings import Settings
from qsojudge_domain.events import Event

log = logging.getLogger(__name__)

Handler = Callable[[Session, Event], None]
"""Must be idempotent: an event may come more than once."""


class Runtime:
    def __init__(self, settings: Settings, service: str) -> None:
        self.settings, self.service = settings, service
        self.database = Database(settings, service)
        self.bus = Bus(settings, service)
        self.outbox = Outbox(self.database, self.bus)
        self._handlers: dict[str, Handler] = {}
        self._tasks: list[asyncio.Task[None]] = []

    async def start(self) -> None:
        await asyncio.to_thread(self.database.migrate, f"qsojudge_{self.service}")
        self.keep_running(self.bus.connect)
        self.keep_running(self.outbox.relay)

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks, timeout=2)
        await self.bus.close()
        self.database.engine.dispose()

    def keep_running(self, loop: Callable[[], Awaitable[None]]) -> None:
        """Run a coroutine in the background, and again whenever it fails."""

        async def persist() -> None:
            while True:
                try:
                    return await loop()
                except (*BrokerError, OperationalError) as error:
                    log.log(logging.WARNING if self.bus.connected else logging.DEBUG, "Will try again: %r", error)
                except Exception:
                    log.exception("A background task failed and will be started again")
                await asyncio.sleep(0.5)

        self._tasks.append(asyncio.create_task(persist()))

    def consume(self, name: str, types: Sequence[str], handler: Handler) -> None:
        """Hand each event of these types, or of any for `*`, to a handler, in a transaction."""
        self._handlers |= dict.fromkeys(types, handler)

        async def loop() -> None:
            async with aclosing(self.bus.deliveries(f"{self.service}-{name}", types)) as batches:  # type: ignore[type-var]
                async for messages in batches:
                    for message in await asyncio.to_thread(self._handle, messages, handler):
                        await message.ack()

        self.keep_running(loop)

    def work_on(self, types: Sequence[str], work: Work, quiet: timedelta = timedelta(0)) -> None:
        """Do slow work for the newest event of each contest."""
        jobs = Jobs(self.database, self.bus, work, quiet)
        self.consume("work", types, jobs.want)
        self.keep_running(jobs.run)

    def handle_again(self, session: Session, event: Event) -> None:
        (self._handlers.get(event.type) or self._handlers["*"])(session, event)

    def _handle(self, messages: list[Msg], handler: Handler) -> list[Msg]:
        """Gives back the messages that are dealt with. The broker delivers the others again."""
        dealt_with = []
        with self.database.write() as session:
            for message in messages:
                try:
                    with session.begin_nested():
                        handler(session, Event.model_validate_json(message.data))
                except OperationalError:
                    raise
                except Exception as error:
                    if message.metadata.num_delivered < MOST_ATTEMPTS and not _is_no_event(message):
                        log.exception("An event failed and will come again")
                        continue
                    park(session, message.data.decode(errors="replace").replace("\0", ""), repr(error))
                dealt_with.append(message)
        return dealt_with


def _is_no_event(message: Msg) -> bool:
    try:
        Event.model_validate_json(message.data)
    except ValueError:
        return True
    return False


async def _runtime(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime


Running = Annotated[Runtime, Depends(_runtime)]
