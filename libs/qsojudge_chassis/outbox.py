"""A change and its event commit together; a relay then carries the event to the broker."""

import asyncio

from sqlmodel import Session, col, delete, select

from qsojudge_chassis import logs
from qsojudge_chassis.bus import Bus
from qsojudge_chassis.database import Database
from qsojudge_chassis.tables import Outgoing
from qsojudge_chassis.wakeup import Wakeup
from qsojudge_domain.events import Event

_BATCH = 200
_PAUSE_SECONDS = 0.3
"""After sending, so that a rush of changes goes on in batches, each one transaction here and for each consumer."""


class Outbox:
    def __init__(self, database: Database, bus: Bus) -> None:
        self._database, self._bus, self._wakeup = database, bus, Wakeup()

    def add(self, session: Session, event: Event) -> None:
        event.request_id = event.request_id or logs.request_id.get()
        session.add(Outgoing(event=event.model_dump_json()))
        self._wakeup.notify_on_commit(session)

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
                await self._wakeup.wait(2)

    def _waiting(self) -> list[Outgoing]:
        with self._database.read() as session:
            return list(session.exec(select(Outgoing).order_by(col(Outgoing.id)).limit(_BATCH)))

    def _forget(self, ids: list[int | None]) -> None:
        with self._database.write() as session:
            session.exec(delete(Outgoing).where(col(Outgoing.id).in_(ids)))
