"""Passes each route of the table on to its service."""

import re
from collections.abc import AsyncIterator, Awaitable, Callable
from functools import partial
from urllib.parse import quote

import httpx
from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

from qsojudge_chassis.callers import Caller, ContestState
from qsojudge_chassis.languages import language_of
from qsojudge_chassis.problems import ApiError, not_found, unavailable
from qsojudge_chassis.uploads import FORM_OVERHEAD, limited
from qsojudge_domain.callsigns import file_stem
from qsojudge_gateway.access import admitted
from qsojudge_gateway.follow_ups import Answered
from qsojudge_gateway.routes import MB, ROUTES, Route
from qsojudge_gateway.ttl_cache import TtlCache
from qsojudge_gateway.upstream import Upstream

_REQUEST_HEADERS = ("content-type", "content-length", "accept-language", "idempotency-key", "if-none-match", "range")
_RESPONSE_HEADERS = (
    "content-type", "content-length", "content-disposition", "content-range", "accept-ranges", "etag", "retry-after",
)  # fmt: skip
_SMALL_ANSWER = 2_000_000
_CONTEST_ID = re.compile(r"[a-z0-9][a-z0-9-]{0,62}")


def proxy_router() -> APIRouter:
    router, cache = APIRouter(), TtlCache()
    for route in ROUTES:
        # A call may hold a slash. Routes that go on after the call come first in the table, and so match first.
        router.add_route(
            route.path.replace("{call}", "{call:path}"), _handler(route, cache), [route.method], include_in_schema=False
        )
    return router


def _handler(route: Route, cache: TtlCache) -> Callable[[Request], Awaitable[Response]]:
    async def forward(request: Request) -> Response:
        request.scope["route"] = route  # for the metrics
        upstream: Upstream = request.app.state.upstream
        caller = Caller() if route.ignores_token else await admitted(request, route.roles)
        contest = request.path_params.get("id")
        if contest is not None and not _CONTEST_ID.fullmatch(contest):
            raise not_found("contest", contest[:70])
        if route.cached and caller.role == "public" and "wait" not in request.query_params:
            key = f"{request.scope['path']}?{request.scope['query_string']!r} {language_of(request)}"
            fetch = partial(_whole, upstream, route, request)
            return await cache.answer(key, fetch, request.headers.get("if-none-match", ""))
        caller.contest = await _state_for(upstream, route, contest, caller)
        answer = await _send(upstream, route, request, caller)
        if route.then and answer.is_success:
            await _body(answer, route)
            state = request.app.state
            answer = await route.then(Answered(state.runtime, upstream, state.eraser, caller, contest or "", answer))
        if route.method != "GET" and caller.judges:
            cache.clear()  # only a judge can change published results, or put them out of date
        if not route.then and int(answer.headers.get("content-length", 0)) > _SMALL_ANSWER:
            return StreamingResponse(_streamed(answer), answer.status_code, _passed_on(answer))
        return Response(await _body(answer, route), answer.status_code, _passed_on(answer))

    return forward


def _passed_on(answer: httpx.Response) -> dict[str, str]:
    return {name: answer.headers[name] for name in _RESPONSE_HEADERS if name in answer.headers}


async def _body(answer: httpx.Response, route: Route) -> bytes:
    try:
        return await answer.aread()
    except httpx.TransportError as error:
        raise unavailable(route.service) from error


async def _whole(upstream: Upstream, route: Route, request: Request) -> Response:
    """As the public is answered, whatever this one caller has already."""
    public = Caller(contest=await _state_for(upstream, route, request.path_params["id"], Caller()))
    answer = await _send(upstream, route, request, public, ("accept-language",))
    return Response(await _body(answer, route), answer.status_code, _passed_on(answer))


async def _state_for(upstream: Upstream, route: Route, contest: str | None, caller: Caller) -> ContestState | None:
    """None while ingest is down: the other services then answer with what they have.

    What the public reads is frozen. Only the results need ingest's word, on whether they are still current.
    """
    if not contest or route.service == "ingest" or (caller.role == "public" and not route.cached):
        return None
    try:
        answer = await upstream.send("ingest", "GET", f"/internal/contests/{contest}", seconds=10)
    except ApiError:
        return None
    if answer.status_code == 404 and caller.role != "public":
        raise not_found("contest", contest)
    return ContestState.model_validate_json(answer.content) if answer.is_success else None


async def _send(
    upstream: Upstream, route: Route, request: Request, caller: Caller, passed: tuple[str, ...] = _REQUEST_HEADERS
) -> httpx.Response:
    # The path is built anew from the table, so that no value can steer the call to another route.
    values = {
        name: quote(file_stem(value), safe="").replace(".", "%2E") or "-" for name, value in request.path_params.items()
    }
    query = quote(request.scope["query_string"], safe="&=%+")
    headers = {name: request.headers[name] for name in passed if name in request.headers}
    body = None
    if route.method in ("GET", "DELETE"):
        headers.pop("content-length", None)
    else:
        body = limited(request, (route.max_body or caller.state.recordings.megabytes * MB) + FORM_OVERHEAD)
    target = route.path.format(**values) + (f"?{query}" if query else "")
    return await upstream.send(
        route.service, route.method, target, caller=caller, headers=headers, content=body, stream=True
    )


async def _streamed(answer: httpx.Response) -> AsyncIterator[bytes]:
    try:
        async for chunk in answer.aiter_raw():
            yield chunk
    finally:
        await answer.aclose()
