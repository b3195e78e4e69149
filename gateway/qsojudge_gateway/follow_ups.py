"""What the gateway does after a service has answered with success. Each gives the answer that is to be passed on."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass

import httpx

from qsojudge_chassis.callers import GRANT_HEADER, Caller, Grant
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_gateway.entry_tokens import end_claimed_tokens, granted_token
from qsojudge_gateway.erasures import Eraser
from qsojudge_gateway.upstream import Upstream

PREVIEW = "/internal/contests/{id}/previews/{preview}"


@dataclass(frozen=True)
class Answered:
    runtime: Runtime
    upstream: Upstream
    eraser: Eraser
    caller: Caller
    contest: str
    answer: httpx.Response


FollowUp = Callable[[Answered], Awaitable[httpx.Response]]


async def give_entry_token(call: Answered) -> httpx.Response:
    said, caller = call.answer.json(), call.caller
    if caller.token and caller.call == said["call"]:
        await asyncio.to_thread(end_claimed_tokens, call.runtime, call.contest, caller.token)
    if GRANT_HEADER not in call.answer.headers:
        return call.answer
    grant = Grant.model_validate_json(call.answer.headers[GRANT_HEADER])
    token = await asyncio.to_thread(
        granted_token, call.runtime, call.contest, grant, caller.name if said["new_sender"] else None
    )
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
    edition = call.answer.json()
    with suppress(ApiError):  # its event will say the same
        path = f"/internal/contests/{call.contest}/editions/{edition['number']}?kind={edition['kind']}"
        await call.upstream.send("ingest", "POST", path, seconds=10)
    return call.answer


async def finish_erasure(call: Answered) -> httpx.Response:
    archives = await call.eraser.finish_all(call.contest)
    if not call.answer.content:
        return call.answer
    return httpx.Response(call.answer.status_code, json=call.answer.json() | {"archives_to_withdraw": archives})
