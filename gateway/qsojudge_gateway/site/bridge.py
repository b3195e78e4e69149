"""`/contests/{id}/api/…` is `/v1/contests/{id}/…` with the browser's token: for downloads, and the pages' scripts."""

import re

from fastapi import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from qsojudge_chassis.problems import ApiError
from qsojudge_gateway.site import cookies

_BRIDGED = re.compile(r"/contests/([a-z0-9-]+)/api(/.*)")


class Bridge:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (found := _BRIDGED.fullmatch(scope["path"])):
            request = Request(scope)
            try:
                if request.method not in ("GET", "HEAD"):
                    cookies.demand_own_page(request, request.headers.get("x-guard", ""))
            except ApiError as error:
                return await error.response(request)(scope, receive, send)
            headers = [each for each in scope["headers"] if each[0] != b"authorization"]
            if token := cookies.token_of(request, found[1]):
                headers.append((b"authorization", f"Bearer {token}".encode()))
            scope = {**scope, "path": f"/v1/contests/{found[1]}{found[2]}", "headers": headers}
        await self._app(scope, receive, send)
