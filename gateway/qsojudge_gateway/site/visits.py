"""One request for a page: who is looking, in which language, and their calls to the API."""

import re
import secrets
from collections.abc import AsyncIterable, Awaitable, Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any
from urllib.parse import urlencode

import httpx
from fastapi import APIRouter, Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from python_multipart.exceptions import FormParserError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import FormParser, MultiPartException, MultiPartParser

from qsojudge_chassis import logs
from qsojudge_chassis.app import REQUEST_ID_HEADER
from qsojudge_chassis.languages import language_of
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.uploads import limited
from qsojudge_domain.limits import ID_PATTERN
from qsojudge_domain.places import Subject, subjects
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.rulings import MOST_LINES
from qsojudge_domain.text import Language, Text
from qsojudge_gateway.routes import MB
from qsojudge_gateway.site import cookies
from qsojudge_gateway.site.rendering import render


def no_page() -> ApiError:
    return ApiError(404, "not_found", Text("There is no such page.", "Такой страницы нет."))


_WRONG_FIELD = Text(
    "{detail}", "Какое-то поле формы не заполнено или заполнено неверно. Проверьте введённое и повторите."
)


def _bad_form() -> ApiError:
    return ApiError(
        422, "bad_form", Text("The form could not be read, or is too large.", "Форма не читается или слишком велика.")
    )


_MOST_FIELDS = 2 * MOST_LINES + 100
_LAST_KNOWN: dict[str, Any] = {}


@dataclass
class Visit:
    request: Request
    language: Language
    guard: str
    token: str | None = None
    contest: dict[str, Any] = field(default_factory=dict)
    role: str = "public"
    name: str = ""
    call: str | None = None
    known_rules: Rules | None = None
    form: FormData = field(default_factory=FormData)

    @property
    def home(self) -> str:
        return f"/contests/{self.contest['id']}" if self.contest else ""

    @property
    def judges(self) -> bool:
        return self.role in ("organiser", "judge")

    def demand(self, allowed: bool) -> None:
        if not allowed:
            raise forbidden()

    async def api(
        self,
        method: str,
        route: str,
        *,
        json: object = None,
        content: bytes | AsyncIterable[bytes] | None = None,
        key: str | None = None,
        **params: Any,
    ) -> Any:
        """A route that begins with no slash is the contest's. Raises the API's refusal."""
        path = route if route.startswith("/") else f"/v1{self.home}/{route}".rstrip("/")
        headers = {"accept-language": self.language, REQUEST_ID_HEADER: logs.request_id.get() or ""}
        headers |= {"authorization": f"Bearer {self.token}"} if self.token else {}
        headers |= {"idempotency-key": key} if key else {}
        transport = httpx.ASGITransport(self.request.app, client=self.request.client or ("", 0))
        given = {name: value for name, value in params.items() if value is not None}
        asked = httpx.Request(
            method, f"http://gateway{path}", params=given, headers=headers, json=json, content=content
        )
        answer = await transport.handle_async_request(asked)
        body = answer.json() if await answer.aread() else None
        if not answer.is_success:
            more = {name: body[name] for name in ("errors", "problems") if body and name in body}
            said = body or {"code": "http_error", "detail": answer.reason_phrase}
            text = (
                _WRONG_FIELD.fill(detail=said["detail"])
                if said["code"] == "invalid_request"
                else Text(said["detail"], said["detail"])
            )
            raise ApiError(answer.status_code, said["code"], text, **more)
        return body

    async def get(self, route: str, **params: Any) -> Any:
        return await self.api("GET", route, **params)

    async def all(self, route: str, **params: Any) -> list[Any]:
        items: list[Any] = []
        offset = 0
        while offset is not None:
            page = await self.get(route, limit=1000, offset=offset, **params)
            items, offset = items + page["items"], page["next_offset"]
        return items

    async def last_known(self, path: str) -> Any:
        """For what is the same for everybody, so that published results can be shown while ingest is down."""
        try:
            _LAST_KNOWN[path] = await self.get(path)
        except ApiError as error:
            if error.status == 404:
                _LAST_KNOWN.pop(path, None)
            if error.status != 503 or path not in _LAST_KNOWN:
                raise
        return _LAST_KNOWN[path]

    async def rules(self) -> Rules:
        if self.known_rules is None:
            self.known_rules = parse_rules((await self.last_known(f"/v1{self.home}/rules"))["rules"])
        return self.known_rules

    async def subjects(self) -> list[Subject]:
        table = subjects((await self.rules()).places.subjects)
        return sorted(table.by_code.values(), key=lambda each: each.title(self.language))

    async def read_form(self, limit: int = 4 * MB) -> None:
        multipart = self.request.headers.get("content-type", "").startswith("multipart/")
        parser = MultiPartParser if multipart else FormParser
        try:
            self.form = await parser(
                self.request.headers, limited(self.request, limit), max_part_size=limit, max_fields=_MOST_FIELDS
            ).parse()
        except (MultiPartException, FormParserError, LookupError) as error:
            raise _bad_form() from error
        cookies.demand_own_page(self.request, self["guard"])

    def __getitem__(self, name: str) -> str:
        """A field of the form, or else of the query."""
        value = self.form.get(name, self.request.query_params.get(name, ""))
        return "" if isinstance(value, UploadFile) else value.replace("\r\n", "\n")

    def every(self, name: str) -> list[str]:
        """The values of a form's tick boxes of one name."""
        return list(dict.fromkeys(each for each in self.form.getlist(name) if isinstance(each, str)))

    def number(self, name: str) -> int | None:
        return int(self[name]) if re.fullmatch(r"[0-9]{1,9}", self[name]) else None

    def moment(self, name: str) -> str | None:
        """A `datetime-local` field, which has no zone; the site's times are UTC."""
        return f"{self[name]}:00Z" if self[name] else None

    def page(self, template: str, error: ApiError | None = None, **context: Any) -> HTMLResponse:
        html = render(template, self.language, visit=self, contest=self.contest, home=self.home, error=error, **context)
        response = HTMLResponse(html, error.status if error else 200, {"cache-control": "private, no-cache"})
        for name, value in ((cookies.GUARD, self.guard), (cookies.LANGUAGE, self["lang"] and self.language)):
            if value and self.request.cookies.get(name) != value:
                cookies.keep(self.request, response, name, value)
        return response

    def go(self, page: str, done: str | None = None, anchor: str = "") -> RedirectResponse:
        """`done` names the message that the page will show."""
        target = page if page.startswith("/") else f"{self.home}/{page}".rstrip("/") or "/"
        return RedirectResponse(
            target + (f"?{urlencode({'done': done})}" if done else "") + (anchor and f"#{anchor}"), 303
        )


async def unless_unavailable(asked: Awaitable[Any]) -> Any:
    """None, so that one service's absence does not take a whole page away."""
    try:
        return await asked
    except ApiError as error:
        if error.status != 503:
            raise
        return None


def _new_visit(request: Request) -> Visit:
    kept = request.cookies.get(cookies.LANGUAGE)
    language = language_of(request) if "lang" in request.query_params or not kept else "ru" if kept == "ru" else "en"
    guard = request.cookies.get(cookies.GUARD, "")
    return Visit(request, language, guard if re.fullmatch("[0-9a-f]{32}", guard) else secrets.token_hex(16))


async def _visit(request: Request) -> Visit:
    visit = request.state.visit = _new_visit(request)
    await _arrive(visit, request.path_params.get("id"))
    return visit


async def _arrive(visit: Visit, contest: str | None) -> None:
    if contest is not None:
        if not re.fullmatch(ID_PATTERN, contest):
            raise not_found("contest", contest[:70])
        visit.contest = await visit.last_known(f"/v1/contests/{contest}")
        await visit.rules()
    await identify(visit, cookies.token_of(visit.request, contest))


async def error_page(request: Request, contest: str | None, error: ApiError) -> Response:
    """For what went wrong outside any page's own handler."""
    visit = _new_visit(request)
    with suppress(ApiError):
        await _arrive(visit, contest)
    return visit.page("error.html", error)


async def identify(visit: Visit, token: str | None) -> None:
    """A token that is worth nothing here leaves the visitor a member of the public."""
    visit.token, me = token, {"role": "public", "name": "", "call": None}
    try:
        me = await visit.get("me" if visit.contest else "/v1/me") if token else me
    except ApiError as error:
        if error.status != 401:
            raise
    visit.role, visit.name, visit.call = me["role"] or "", me["name"] or "", me["call"]
    visit.token = None if visit.role == "public" else token


async def _posted(visit: "Visiting") -> Visit:
    await visit.read_form()
    return visit


Visiting = Annotated[Visit, Depends(_visit)]
Posting = Annotated[Visit, Depends(_posted)]


class _Page(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_or_explain(request: Request) -> Response:
            try:
                return await handle(request)
            except (ApiError, RequestValidationError) as failure:
                error = failure if isinstance(failure, ApiError) else no_page()
                visit: Visit = getattr(request.state, "visit", None) or _new_visit(request)
                if visit.role == "public" and error.code in ("forbidden", "token_needed"):
                    back = urlencode({"next": f"{request.url.path}?{request.url.query}".rstrip("?")})
                    return visit.go(f"{visit.home}/sign-in" + (f"?{back}" if request.method == "GET" else ""))
                return visit.page("error.html", error)
            finally:
                if begun := getattr(request.state, "visit", None):
                    await begun.form.close()

        return handle_or_explain


def pages() -> APIRouter:
    """A router whose refusals are pages too."""
    return APIRouter(route_class=_Page)
