"""What every request meets first: it gets an id and a line in the log, and its answer gets safe headers."""

import logging
import re
import time
import uuid

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from qsojudge_chassis import logs
from qsojudge_chassis.app import REQUEST_ID_HEADER
from qsojudge_gateway.metrics import REQUESTS

log = logging.getLogger(__name__)

_REQUEST_ID = re.compile(r"[A-Za-z0-9_.-]{8,64}")
_HEADERS = {
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "media-src 'self' blob:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "cache-control": "private, no-cache",
}


class RequestContext:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get(REQUEST_ID_HEADER, "")
        request_id, started = given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex, time.monotonic()
        logs.request_id.set(request_id)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in (*_HEADERS.items(), (REQUEST_ID_HEADER, request_id)):
                    headers.setdefault(name, value)
                headers.add_vary_header("Accept-Language, Authorization")
                fields = {"method": scope["method"], "path": scope["path"][:200], "status": message["status"]}
                level = logging.DEBUG if scope["path"] == "/healthz" else logging.INFO
                seconds = time.monotonic() - started
                log.log(level, "Request", extra={"fields": fields | {"seconds": round(seconds, 3)}})
                # The route's pattern, and never what was asked for, or there would be no end of series.
                route = getattr(scope.get("route"), "path", None)
                REQUESTS.labels(
                    scope["method"] if route and message["status"] != 405 else "", route or "", message["status"]
                ).observe(seconds)
            await send(message)

        await self._app(scope, receive, send_with_headers)
