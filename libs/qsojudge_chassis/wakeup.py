"""Wakes a background loop once a transaction has committed."""

import asyncio
from contextlib import suppress

from sqlalchemy import event as orm_event
from sqlalchemy.orm import SessionTransaction
from sqlmodel import Session


class Wakeup:
    """Wakes a loop from any thread. The loop also wakes by itself, for what other replicas have done."""

    def __init__(self) -> None:
        self._loop, self._notified = asyncio.get_running_loop(), asyncio.Event()

    def notify(self) -> None:
        self._loop.call_soon_threadsafe(self._notified.set)

    def notify_on_commit(self, session: Session) -> None:
        """When the outermost transaction ends: `after_commit` also comes for a savepoint, which nobody else sees yet."""
        session.info.setdefault("wakeups", set()).add(self)

    async def wait(self, at_most: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(at_most):
                await self._notified.wait()
        self._notified.clear()


@orm_event.listens_for(Session, "after_transaction_end")
def _notify_wakeups(session: Session, transaction: SessionTransaction) -> None:
    if transaction.parent is None:
        for wakeup in session.info.pop("wakeups", ()):
            wakeup.notify()
