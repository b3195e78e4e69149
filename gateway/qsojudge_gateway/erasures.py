"""Takes each erasure that ingest has begun to the other services, the broker and the gateway's own tables."""

import asyncio
from contextlib import suppress
from datetime import timedelta

from pydantic import TypeAdapter
from sqlmodel import select

from qsojudge_chassis.bus import BrokerError
from qsojudge_chassis.problems import RETRY_SOON, ApiError, unavailable
from qsojudge_chassis.runtime import Runtime, until
from qsojudge_chassis.settings import SERVICES, ServiceName
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.events import now
from qsojudge_domain.text import Text
from qsojudge_gateway.tables import AuditRow
from qsojudge_gateway.upstream import Upstream

_SECONDS_BETWEEN_TRIES = 15
_SECONDS_FOR_THE_TRAIL = 10
_UNFINISHED = Text(
    "The erasure has begun, but a service is not answering. It will be finished as soon as that is back.",
    "Удаление начато, но одна из служб не отвечает. Оно будет закончено, как только служба заработает.",
)


class Eraser:
    def __init__(self, runtime: Runtime, upstream: Upstream) -> None:
        self._runtime, self._upstream, self._lock = runtime, upstream, asyncio.Lock()

    async def finish_all(self, contest: str | None = None) -> list[int]:
        """Gives the editions of `contest` whose archives hold a name that was erased. No other contest can hold it up."""
        async with self._lock:
            stuck: dict[str | None, Exception] = {}
            archives = []
            try:
                pending = await self._ask("ingest", "GET", "/internal/pending-erasures")
            except ApiError as error:
                pending, stuck[contest] = b"[]", error
            for erasure in TypeAdapter(list[Erasure]).validate_json(pending):
                try:
                    editions = [] if erasure.contest in stuck else await self._finish(erasure)
                    archives += editions if erasure.contest == contest else []
                except (ApiError, *BrokerError) as error:
                    stuck[erasure.contest] = error
            if contest in stuck:
                raise ApiError(503, "erasure_unfinished", _UNFINISHED, RETRY_SOON) from stuck[contest]
            return archives

    async def keep_trying(self) -> None:
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_TRIES)
            with suppress(ApiError):
                await self.finish_all()

    async def _finish(self, erasure: Erasure) -> list[int]:
        runtime = self._runtime
        for service in SERVICES:
            if service != "ingest":
                await self._ask(service, "POST", "/internal/erasures", erasure)
        # Earlier events may still be on their way into the trail. The erasure's own comes after them.
        arrived = erasure.whole or await until(lambda: self._is_in_the_trail(erasure), _SECONDS_FOR_THE_TRAIL)
        await asyncio.to_thread(runtime.erase, erasure)
        if not runtime.bus.connected or not (arrived or now() > erasure.made_at + timedelta(minutes=5)):
            raise unavailable("broker")
        await runtime.bus.erase(erasure)
        archives = await self._ask("scoring", "POST", "/internal/archives-that-name", erasure)
        await self._ask("ingest", "DELETE", f"/internal/pending-erasures/{erasure.contest}/{erasure.revision}")
        return TypeAdapter(list[int]).validate_json(archives)

    def _is_in_the_trail(self, erasure: Erasure) -> bool:
        query = select(AuditRow.id).where(AuditRow.contest == erasure.contest, AuditRow.revision >= erasure.revision)
        with self._runtime.database.read() as session:
            return session.exec(query.limit(1)).first() is not None

    async def _ask(self, service: ServiceName, method: str, path: str, body: Erasure | None = None) -> bytes:
        content = body.model_dump_json().encode() if body else None
        answer = await self._upstream.send(
            service, method, path, content=content, headers={"content-type": "application/json"}
        )
        if not answer.is_success:
            raise unavailable(service)
        return answer.content
