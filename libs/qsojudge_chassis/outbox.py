"""A change and its event commit together; a relay then carries the event to the broker."""

import asyncio
from contextlib import suppress

from sqlalchemy import event as orm_event
from sqlalchemy.orm import SessionTransaction
from sqlmodel import Session, col, delete, select

from qsojudge_chassis import logs
from qsojudge_chassis.bus import Bus
from qsojudge_chassis.database import Database
from qsojudge_chassis.tables import Outgoing
from qsojudge_domain.events import Event

_BATCH = 200
_PAUSE_SECONDS = 0.3
"""After sending, so that a rush of changes goes on in batches, each one transaction here and for each consumer."""


class Bell:
    """Wakes a loop from any thread. The loop also wakes by itself, for what other replicas have done."""

    def __init__(self) -> None:
        self._loop, self._rung = asyncio.get_running_loop(), asyncio.Event()

    def ring(self) -> None:
        self._loop.call_soon_threadsafe(self._rung.set)

    def ring_on_commit(self, session: Session) -> None:
        """When the outermost transaction ends: `after_commit` also comes for a savepoint, which nobody else sees yet."""
        session.info.setdefault("bells", set()).add(self)

    async def wait(self, at_most: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(at_most):
                await self._rung.wait()
        self._rung.clear()


@orm_event.listens_for(Session, "after_transaction_end")
def _ring_bells(session: Session, transaction: SessionTransaction) -> None:
    if transaction.parent is None:
        for bell in session.info.pop("bells", ()):
            bell.ring()


class Outbox:
    def __init__(self, database: Database, bus: Bus) -> None:
        self._database, self._bus, self._bell = database, bus, Bell()

    def add(self, session: Session, event: Event) -> None:
        event.request_id = event.request_id or logs.request_id.get()
        session.add(Outgoing(event=event.model_dump_json()))
        self._bell.ring_on_commit(session)

    async def relay(self) -> None:
        """An event may go out twice, after a crash or from two replicas. Consumers are idempotent."""
        while True:
            waiting = await asyncio.to_thread(self._waiting)
            for row in waiting:
                await self._bus.publish(Event.model_validate_json(row.event))
            if waiting:
                await asyncio.to_thread(self._forget, [row.id for row in waiting])
                if len(waiting) < _BATCH:
                    await asyncio.sleep(_PAUSE_SECONDS)
            else:
                await self._bell.wait(2)

    def _waiting(self) -> list[Outgoing]:
        with self._database.read() as session:
            return list(session.exec(select(Outgoing).order_by(col(Outgoing.id)).limit(_BATCH)))

    def _forget(self, ids: list[int | None]) -> None:
        with self._database.write() as session:
            session.exec(delete(Outgoing).where(col(Outgoing.id).in_(ids)))
