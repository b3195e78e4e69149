"""A change and its event commit together; a relay then carries the event to the broker.

A broker may lose what it has taken: one before 2.10 in a power cut, and any with its store. So an event is kept until
every consumer is past it, and is sent again to a broker that has started anew meanwhile.
"""

import asyncio

from sqlmodel import Session, col, delete, select, update

from qsojudge_chassis import logs
from qsojudge_chassis.bus import Bus
from qsojudge_chassis.database import Database
from qsojudge_chassis.tables import Outgoing
from qsojudge_chassis.wakeup import Wakeup
from qsojudge_domain.events import Event

_BATCH = 200
_SECONDS_KEPT = 3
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
            life = await self._bus.life_id()
            waiting = await asyncio.to_thread(self._waiting, life)
            for row in waiting:
                await self._bus.publish(Event.model_validate_json(row.event))
            if waiting:
                await asyncio.to_thread(self._mark, [row.id for row in waiting], life)
                if len(waiting) < _BATCH:
                    await asyncio.sleep(_PAUSE_SECONDS)
            else:
                await self._wakeup.wait(2)

    async def forget_what_is_handled(self) -> None:
        """The pause lets the consumers of a new store appear."""
        while True:
            life = await self._bus.life_id()
            sent = await asyncio.to_thread(self._sent, life)
            await asyncio.sleep(_SECONDS_KEPT)
            if sent and not any((await self._bus.lag()).values()) and await self._bus.life_id() == life:
                await asyncio.to_thread(self._forget, sent)

    def _waiting(self, life: str) -> list[Outgoing]:
        query = select(Outgoing).where(col(Outgoing.sent_to).is_distinct_from(life)).order_by(col(Outgoing.id))
        with self._database.read() as session:
            return list(session.exec(query.limit(_BATCH)))

    def _mark(self, ids: list[int | None], life: str) -> None:
        with self._database.write() as session:
            session.exec(update(Outgoing).where(col(Outgoing.id).in_(ids)).values(sent_to=life))

    def _sent(self, life: str) -> list[int | None]:
        with self._database.read() as session:
            return list(session.exec(select(Outgoing.id).filter_by(sent_to=life).limit(25 * _BATCH)))

    def _forget(self, ids: list[int | None]) -> None:
        with self._database.write() as session:
            session.exec(delete(Outgoing).where(col(Outgoing.id).in_(ids)))
