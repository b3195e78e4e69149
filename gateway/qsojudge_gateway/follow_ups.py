"""What the gateway does after a service has answered with success. Each gives the answer that is to be passed on."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass

import httpx

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_gateway.access import entry_token
from qsojudge_gateway.ttl_cache import TtlCache
from qsojudge_gateway.upstream import Upstream

PREVIEW = "/internal/contests/{id}/previews/{preview}"


@dataclass(frozen=True)
class Answered:
    runtime: Runtime
    upstream: Upstream
    cache: TtlCache
    caller: Caller
    contest: str
    answer: httpx.Response


FollowUp = Callable[[Answered], Awaitable[httpx.Response]]


async def give_entry_token(call: Answered) -> httpx.Response:
    said = call.answer.json()
    if not (said.get("first") or said.get("new_sender")):
        return call.answer
    replaced_by = call.caller.name if said.get("new_sender") else None
    token = await asyncio.to_thread(entry_token, call.runtime, call.contest, said["call"], replaced_by)
    return httpx.Response(call.answer.status_code, json=said | {"entry_token": token})


async def fetch_preview(call: Answered) -> httpx.Response:
    """Ingest only sets a preview off; scoring has the answer."""
    path = PREVIEW.format(id=call.contest, **call.answer.json())
    return await call.upstream.send("scoring", "GET", path, caller=call.caller)


async def await_mark(call: Answered) -> httpx.Response:
    """The answer is held until the mark has reached ingest, so that `?wait=` on the results covers it."""
    with suppress(ApiError):  # the mark is safe, and will arrive
        path = f"/internal/contests/{call.contest}/marks/{call.answer.json()['id']}"
        await call.upstream.send("ingest", "GET", path, seconds=10)
    return call.answer


async def announce_edition(call: Answered) -> httpx.Response:
    call.cache.clear()
    return call.answer
