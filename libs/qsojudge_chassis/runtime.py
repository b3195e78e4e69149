"""One running service: its database, its bus, and the loops that work in the background."""

import asyncio
import logging
import shutil
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import aclosing, suppress
from datetime import timedelta
from functools import cache, partial
from typing import Annotated

from fastapi import Depends, Request
from nats.aio.msg import Msg
from sqlalchemy.exc import OperationalError
from sqlmodel import Session, delete

from qsojudge_chassis import logs
from qsojudge_chassis.bus import ACK_WAIT_SECONDS, BrokerError, Bus, ParcelLost
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import OwnPart, erase_rows, last_deletion
from qsojudge_chassis.faults import is_of_storage
from qsojudge_chassis.jobs import MOST_ATTEMPTS, Commit, Jobs, Work, park
from qsojudge_chassis.outbox import Outbox
from qsojudge_chassis.settings import Settings
from qsojudge_chassis.tables import KnownBroker
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.events import Event

log = logging.getLogger(__name__)

_JOBS_AT_ONCE = 2
"""Each of another contest, so that a long run holds up nobody."""

Handler = Callable[[Session, Event], None]
"""Must be idempotent: an event may come more than once."""


class Runtime:
    def __init__(self, settings: Settings, service: str) -> None:
        self.settings, self.service = settings, service
        self.database = Database(settings, service)
        self.bus = Bus(settings, service)
        self.outbox = Outbox(self.database, self.bus)
        self._handlers: list[tuple[Sequence[str], Handler]] = []
        self.own_erasing: OwnPart | None = None
        self._tasks: list[asyncio.Task[None]] = []

    async def start(self) -> None:
        await asyncio.to_thread(self.database.migrate, f"qsojudge_{self.service}")
        self.keep_running(self.bus.connect)
        self.keep_running(self.outbox.relay)
        self.keep_running(self.outbox.forget_what_is_handled)

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks, timeout=2)
        await self.bus.close()
        self.database.close()

    def keep_running(self, loop: Callable[[], Awaitable[None]]) -> None:
        """Run a coroutine in the background, and again whenever it fails."""

        async def persist() -> None:
            while True:
                try:
                    return await loop()
                except BrokerError as error:
                    log.debug("Will try again: %r", error)
                    self.bus.note_failure(error)
                except Exception as error:
                    if not is_of_storage(error):
                        log.exception("A background task failed and will be started again")
                    self.bus.faults.note(
                        "storage" if is_of_storage(error) else "no_progress", getattr(error, "orig", error)
                    )
                await asyncio.sleep(0.5)

        self._tasks.append(asyncio.create_task(persist()))

    def consume(self, name: str, types: Sequence[str], handler: Handler) -> None:
        """Hand each event of these types to a handler, in a transaction."""
        self._handlers.append((types, handler))

        async def loop() -> None:
            async with aclosing(self.bus.deliveries(f"{self.service}-{name}", types)) as batches:  # type: ignore[type-var]
                async for messages in batches:
                    for message in await asyncio.to_thread(self._handle, messages, handler):
                        await message.ack()

        self.keep_running(loop)

    def work_on(self, types: Sequence[str], work: Work, quiet: timedelta = timedelta(0)) -> None:
        """Do slow work for the newest event of each contest."""

        async def unless_lost(event: Event) -> Commit:
            try:
                return await work(event)
            except ParcelLost as error:
                log.warning("%s; the contest will be judged again", error)
                lost = Event(type="parcel.lost", contest=event.contest, revision=event.revision)
                return lambda session: None if "preview" in event.data else self.outbox.add(session, lost)

        jobs = Jobs(self.database, self.bus, unless_lost, quiet)
        self.consume("work", types, jobs.want)
        for _ in range(_JOBS_AT_ONCE):
            self.keep_running(jobs.run)

    def take_from_queue(self, kind: str, work: Callable[[Event], Awaitable[float | None]]) -> None:
        """One piece at a time, which another gets if this worker dies. `work` may give the seconds after which to try again."""

        async def hold(message: Msg) -> None:
            while True:
                await asyncio.sleep(ACK_WAIT_SECONDS / 5)
                with suppress(*BrokerError):
                    await message.in_progress()

        async def loop() -> None:
            async with aclosing(self.bus.deliveries(kind.replace(".", "-"), [kind], batch=1)) as batches:  # type: ignore[type-var]
                async for [message] in batches:
                    event, holding = Event.model_validate_json(message.data), asyncio.create_task(hold(message))
                    logs.request_id.set(event.request_id)
                    try:
                        delay = await work(event)
                    finally:
                        holding.cancel()
                    await (message.ack() if delay is None else message.nak(delay=delay))

        self.keep_running(loop)

    def on_new_broker(self, send_again: Callable[[Session], None]) -> None:
        """Events are lost with the broker's store, as after a restore. Once for each new store, one replica is asked
        to send again whatever may have been on its way."""

        def meet(store: str) -> None:
            with self.database.write() as session:
                self.database.lock(session, "broker")
                if session.get(KnownBroker, store) is None:
                    if session.exec(delete(KnownBroker)).rowcount:
                        log.warning("The broker's store is new; sending again what may have been lost")
                        send_again(session)
                    session.add(KnownBroker(store=store))

        async def watch() -> None:
            known = None
            while True:
                if (store := await self.bus.store_id()) != known:
                    await asyncio.to_thread(meet, known := store)
                await asyncio.sleep(3)

        self.keep_running(watch)

    def erase(self, erasure: Erasure) -> None:
        with self.database.write() as session:
            erase_rows(self.database, session, self.service, erasure, self.own_erasing)
        self.database.compact()
        shutil.rmtree(self.settings.former_broker_store, ignore_errors=True)

    def handle_again(self, session: Session, event: Event) -> None:
        """By each of its consumers, to whom an event that comes twice does no harm. If one fails, it is parked anew."""
        said = event.model_dump_json()
        for types, handler in self._handlers:
            if event.type in types and (error := _failure_in(session, handler, [said])):
                return park(session, said, repr(error))

    def _handle(self, messages: list[Msg], handler: Handler) -> list[Msg]:
        """Gives back the messages that are dealt with. The broker delivers the others again."""
        dealt_with = []
        with self.database.write() as session:
            if len(messages) > 1 and not _failure_in(session, handler, [each.data for each in messages]):
                return messages
            for message in messages:
                if error := _failure_in(session, handler, [message.data]):
                    if message.metadata.num_delivered < MOST_ATTEMPTS and not _is_no_event(message):
                        log.error("An event failed and will come again", exc_info=error)
                        continue
                    park(session, message.data.decode(errors="replace").replace("\0", ""), repr(error))
                dealt_with.append(message)
        return dealt_with


def _failure_in(session: Session, handler: Handler, events: Sequence[str | bytes]) -> Exception | None:
    """Handles all of them, or none."""
    deleted_at = cache(partial(last_deletion, session))
    try:
        with session.begin_nested():
            for event in map(Event.model_validate_json, events):
                logs.request_id.set(event.request_id)
                if not ((deleted := deleted_at(event.contest)) and event.at <= deleted):
                    handler(session, event)
    except OperationalError:
        raise
    except Exception as error:
        return error
    return None


async def until(condition: Callable[[], bool], seconds: float) -> bool:
    """Asks in a thread, again and again, and gives the last answer."""
    started = time.monotonic()
    while not await asyncio.to_thread(condition):
        if (waited := time.monotonic() - started) >= seconds:
            return False
        await asyncio.sleep(min(0.03 + waited / 50, 0.5))
    return True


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
