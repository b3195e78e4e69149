"""What the public reads most is kept for a second, so that a crowd costs the service one request."""

import asyncio
import time
from collections.abc import Awaitable, Callable

from fastapi import Response

TTL_SECONDS = 1
_MOST_KEPT = 200


class TtlCache:
    def __init__(self) -> None:
        self._answers: dict[str, tuple[float, asyncio.Future[Response]]] = {}

    def clear(self) -> None:
        """A change made through this process shows at once."""
        self._answers.clear()

    async def answer(self, key: str, fetch: Callable[[], Awaitable[Response]], if_none_match: str) -> Response:
        since, fetching = self._answers.get(key, (0, None))
        if fetching is None or (fetching.done() and time.monotonic() > since + TTL_SECONDS):
            if len(self._answers) >= _MOST_KEPT:
                self.clear()
            self._answers[key] = time.monotonic(), (fetching := asyncio.ensure_future(fetch()))
        kept = await asyncio.shield(fetching)
        if (etag := kept.headers.get("etag")) and (etag in if_none_match or if_none_match == "*"):
            return Response(status_code=304, headers={"etag": etag})
        return Response(kept.body, kept.status_code, kept.headers)
