"""A browser is never shown a problem document: whatever refuses its page or its download, it gets a page."""

import json
import re

from fastapi import Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from qsojudge_chassis.problems import MEDIA_TYPE, ApiError
from qsojudge_domain.text import Text
from qsojudge_gateway.site.visits import error_page, no_page

_BROKEN = Text(
    "Something went wrong on the server. If it happens again, tell the organiser.",
    "На сервере произошла ошибка. Если она повторится, сообщите организатору.",
)


class ProblemsAsPages:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith("/v1/") or not _wants_a_page(scope):
            return await self._app(scope, receive, send)
        request, problem, answered = Request(dict(scope)), bytearray(), False
        contest = re.match(r"/contests/([^/]+)", scope["path"])

        async def pass_on_unless_a_problem(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = Headers(scope=message).get("content-type") != MEDIA_TYPE
            if answered:
                await send(message)
            else:
                problem.extend(message.get("body", b""))

        async def show(error: ApiError) -> None:
            await (await error_page(request, contest[1] if contest else None, error))(scope, receive, send)

        try:
            await self._app(scope, receive, pass_on_unless_a_problem)
        except Exception:
            if not answered:
                await show(ApiError(500, "internal_error", _BROKEN))
            raise  # for the log
        if problem:
            await show(_as_error(json.loads(problem)))


def _wants_a_page(scope: Scope) -> bool:
    return "text/html" in Headers(scope=scope).get("accept", "")


def _as_error(problem: dict[str, str]) -> ApiError:
    if problem["code"] in ("not_found", "method_not_allowed", "invalid_request"):
        return no_page()
    return ApiError(int(problem["status"]), problem["code"], Text(problem["detail"], problem["detail"]))
