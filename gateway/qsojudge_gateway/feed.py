"""The audit trail as a live feed, cut down to what a dashboard may know."""

import asyncio
import signal
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from types import FrameType
from typing import Annotated, Any, Self

from fastapi import APIRouter, Depends, Header, Query, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import BaseModel, Field
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from qsojudge_api.events import ANNOUNCED
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError
from qsojudge_gateway.access import admitted
from qsojudge_gateway.audit import newest_sequence
from qsojudge_gateway.guards import PresumedContest, only
from qsojudge_gateway.routes import JUDGES_AND_DASHBOARD
from qsojudge_gateway.tables import AuditRow

router = APIRouter(tags=["events"])

_SAFE_KEYS = ("change", "call", "edition", "kind")
_BATCH = 200
_WATCH_SECONDS = 0.25
_RECHECK_SECONDS = 5
_LAST_SEQUENCE = 2**31 - 1


class Announcement(BaseModel):
    """All that the feed and webhooks tell of an event: never a verdict, a score, a reason or a name."""

    sequence: int
    id: str
    type: str
    contest: str
    at: datetime
    revision: int
    data: dict[str, Any] = Field(description="At most `change`, `call`, `edition` and `kind`.")

    @classmethod
    def of(cls, row: AuditRow) -> Self:
        safe = {key: row.data[key] for key in _SAFE_KEYS if key in row.data}
        return cls.model_validate(row.model_dump() | {"data": safe})

    def server_sent(self) -> ServerSentEvent:
        return ServerSentEvent(id=str(self.sequence), event=self.type, data=self)


def announced(contest: str, after: int, types: Sequence[str] = ()) -> SelectOfScalar[AuditRow]:
    return (
        select(AuditRow)
        .where(AuditRow.contest == contest, AuditRow.sequence > after, col(AuditRow.type).in_(types or ANNOUNCED))
        .order_by(col(AuditRow.sequence))
    )


class Feed:
    """One for the process. It watches the table, not the broker, because any replica may have recorded an event."""

    def __init__(self, database: Database) -> None:
        self._database, self._ending = database, False
        self._news = asyncio.Event()

    async def stream(
        self, contest: str, after: int, follow: bool = True, allowed: Callable[[], Awaitable[bool]] | None = None
    ) -> AsyncIterator[Announcement]:
        """A contest's events beyond a sequence number, for as long as `allowed` holds and the process runs."""
        while not self._ending:
            wait_for_news = self.listen()
            batch = await asyncio.to_thread(self._read, contest, after)
            # Asked after the reading, so that nothing that followed a revocation gets out.
            if allowed and not await allowed():
                return
            for each in batch:
                yield each
                after = each.sequence
            if len(batch) < _BATCH:
                if not follow:
                    return
                await wait_for_news(_RECHECK_SECONDS)

    async def present(self) -> int:
        def read() -> int:
            with self._database.read() as session:
                return newest_sequence(session)

        return await asyncio.to_thread(read)

    def listen(self) -> Callable[[float], Awaitable[None]]:
        """Gives a way to wait, for some seconds at most, until the trail has grown since this call."""
        news = self._news

        async def wait(at_most: float) -> None:
            with suppress(TimeoutError):
                async with asyncio.timeout(at_most):
                    await news.wait()

        return wait

    async def watch(self) -> None:
        seen = 0
        while True:
            if (newest := await self.present()) != seen:
                seen = newest
                self._wake()
            await asyncio.sleep(_WATCH_SECONDS)

    def end_streams_on_exit(self) -> None:
        """Uvicorn tells the app of a shutdown only after all answers have ended, so the signal has to be overheard."""
        loop = asyncio.get_running_loop()

        def overhear(handler: Callable[[int, FrameType | None], object], number: int, frame: FrameType | None) -> None:
            self._ending = True
            loop.call_soon_threadsafe(self._wake)
            handler(number, frame)

        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if callable(handler := signal.getsignal(number)):
                    signal.signal(number, partial(overhear, handler))

    def _wake(self) -> None:
        self._news.set()
        self._news = asyncio.Event()

    def _read(self, contest: str, after: int) -> list[Announcement]:
        with self._database.read() as session:
            return [Announcement.of(row) for row in session.exec(announced(contest, after).limit(_BATCH))]


async def _feed(request: Request) -> Feed:
    feed: Feed = request.app.state.feed
    return feed


LiveFeed = Annotated[Feed, Depends(_feed)]


async def _position(
    feed: LiveFeed,
    last_event_id: Annotated[int | None, Header(ge=0, le=_LAST_SEQUENCE, description="Goes before `after`.")] = None,
    after: Annotated[int | None, Query(ge=0, le=_LAST_SEQUENCE, description="A sequence number; 0 for all.")] = None,
) -> int:
    given = after if last_event_id is None else last_event_id
    return await feed.present() if given is None else given


Position = Annotated[int, Depends(_position)]
"""Settled before the answer begins: a client that has the headers will miss nothing."""


@router.get("/v1/contests/{id}/events", response_class=EventSourceResponse, **only(JUDGES_AND_DASHBOARD))
async def follow_events(
    contest: PresumedContest,
    request: Request,
    feed: LiveFeed,
    after: Position,
    follow: Annotated[bool, Query(description="With `false`, the stream ends once it has caught up.")] = True,
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events, from the present unless told where to resume.

    `id` is the sequence number and `event` the type. `data` is like
    `{"sequence": 412, "id": "6f1c…", "type": "entry.changed", "contest": "ural-2026", "at": "2026-04-25T09:14:03Z",
    "revision": 57, "data": {"change": "log_received", "call": "UA9AAA"}}`.
    """

    async def allowed() -> bool:
        try:
            await admitted(request, JUDGES_AND_DASHBOARD)
        except ApiError:
            return False
        return True

    async for each in feed.stream(contest, after, follow, allowed):
        yield each.server_sent()
