"""How often a client may call, how much it may send, and from which sites' pages."""

import asyncio
import math
import time
from collections import OrderedDict
from collections.abc import Callable, Coroutine
from contextlib import suppress
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from sqlalchemy.exc import SQLAlchemyError
from sqlmodel import col, select
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from qsojudge_chassis.app import REQUEST_ID_HEADER
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.settings import Settings
from qsojudge_chassis.uploads import limited
from qsojudge_domain.text import Text
from qsojudge_gateway.access import bearer_token, hashed, is_organisers
from qsojudge_gateway.routes import MB
from qsojudge_gateway.tables import Token

_READING = ("GET", "HEAD", "OPTIONS")
_TRUSTED_FOR_SECONDS = 1
_TOO_OFTEN = Text(
    "Too many requests. Try again in {seconds} s.", "Слишком много запросов. Повторите попытку через {seconds} с."
)


class Buckets:
    """A token bucket for each client, holding one minute's worth. Past `most`, the longest idle is forgotten."""

    def __init__(self, per_minute: int, most: int = 50_000) -> None:
        self._size, self._most = per_minute, most
        self._levels: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def take(self, client: str, moment: float) -> float:
        """0 if the client may go ahead; otherwise the seconds until it may."""
        if not self._size:
            return 0
        level, then = self._levels.pop(client, (self._size, moment))
        level = min(self._size, level + (moment - then) * self._size / 60)
        self._levels[client] = (level - 1 if level >= 1 else level, moment)
        if len(self._levels) > self._most:
            self._levels.popitem(last=False)
        return max(0, (1 - level) * 60 / self._size)


def network_of(host: str) -> str:
    """One IPv6 subscriber has a whole /64 to pick addresses from."""
    try:
        address = ip_address(host)
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((address.packed, 64), strict=False))
    return str(address)


class RateLimit:
    """A judge's or dashboard's token has buckets of its own. Anyone can come by an entrant's, so that has none."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._requests, self._uploads = Buckets(settings.requests_per_minute), Buckets(settings.uploads_per_minute)
        self._trusted: frozenset[str] = frozenset()
        self._trusted_at = -math.inf

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"] != "/healthz" and not scope["path"].startswith("/static/"):
            request = Request(scope)
            if seconds := math.ceil(await self._wait_for(request)):
                headers = {"Retry-After": str(seconds)}
                refusal = ApiError(429, "too_many_requests", _TOO_OFTEN.fill(seconds=seconds), headers)
                return await refusal.response(request)(scope, receive, send)
        await self._app(scope, receive, send)

    async def _wait_for(self, request: Request) -> float:
        token = bearer_token(request)
        if token and is_organisers(self._settings, token):
            return 0
        if token and hashed(token) in await self._trusted_tokens(request.app.state.runtime.database):
            client = hashed(token)
        else:
            client = network_of(request.client.host if request.client else "")
        moment = time.monotonic()
        seconds = self._requests.take(client, moment)
        return seconds if seconds or request.method in _READING else self._uploads.take(client, moment)

    async def _trusted_tokens(self, database: Database) -> frozenset[str]:
        """Kept for a moment, so that a flood of made-up tokens does not reach the database."""

        def read() -> frozenset[str]:
            query = select(Token.sha256).where(Token.role != "entrant", col(Token.revoked_at).is_(None))
            with database.read() as session:
                return frozenset(session.exec(query))

        if time.monotonic() > self._trusted_at + _TRUSTED_FOR_SECONDS:
            self._trusted_at = time.monotonic()
            with suppress(SQLAlchemyError):  # the route will report it
                self._trusted = await asyncio.to_thread(read)
        return self._trusted


class SmallBodyRoute(APIRoute):
    """For the gateway's own routes that take a body: FastAPI would read any amount, even before the guard runs."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_if_small(request: Request) -> Response:
            unread = [b"".join([chunk async for chunk in limited(request, MB)])]

            async def receive() -> Message:
                return {"type": "http.request", "body": unread.pop()} if unread else await request.receive()

            return await handle(Request(request.scope, receive))

        return handle_if_small


def allow_origins(app: FastAPI, settings: Settings) -> None:
    if origins := [each.rstrip("/") for each in settings.cors_origins.replace(",", " ").split()]:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["ETag", "Retry-After", "Content-Disposition", REQUEST_ID_HEADER],
        )
