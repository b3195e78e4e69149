"""Errors as RFC 9457 problem documents, each with a stable `code`."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from qsojudge_api.problems import FieldError, Problem
from qsojudge_chassis.languages import language_of
from qsojudge_domain.text import Text
from qsojudge_domain.unfit import Unfit

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "2"}
log = logging.getLogger(__name__)


class ApiError(Exception):
    """Make a new one each time: one that is raised again keeps all its tracebacks, and the requests in them."""

    def __init__(
        self, status: int, code: str, detail: Text, headers: Mapping[str, str] | None = None, **members: Any
    ) -> None:
        super().__init__(detail.en)
        self.status, self.code, self.detail, self.headers, self.members = status, code, detail, headers, members

    def response(self, request: Request) -> Response:
        detail = self.detail(language_of(request))
        problem = Problem(
            title=HTTPStatus(self.status).phrase, status=self.status, code=self.code, detail=detail, **self.members
        )
        return Response(
            problem.model_dump_json(exclude=None if problem.errors is not None else {"errors"}),
            self.status,
            self.headers,
            MEDIA_TYPE,
        )


class StorageError(Exception):
    """A store of files cannot be reached."""


def forbidden() -> ApiError:
    return ApiError(
        403, "forbidden", Text("This token does not allow that.", "Этот ключ доступа не даёт такого права.")
    )


def unavailable(service: str) -> ApiError:
    text = Text(
        "The {service} service is not answering. Try again shortly.",
        "Служба {service} не отвечает. Повторите попытку чуть позже.",
    )
    return ApiError(
        503, "service_unavailable", text.fill(service=Text(service, _SERVICES.get(service, service))), RETRY_SOON
    )


def not_found(what: str, name: object) -> ApiError:
    russian = _RUSSIAN_NAMES[what]
    return ApiError(
        404, f"no_such_{what}", Text(f"There is no {what.replace('_', ' ')} {name}.", f"Не найдено: {russian} {name}.")
    )


_SERVICES = {"ingest": "приёма отчётов", "crosscheck": "сверки", "scoring": "подсчёта", "audio": "аудиозаписей"}
_RUSSIAN_NAMES = {
    "contest": "соревнование",
    "entry": "участник",
    "submission": "файл",
    "screenshot": "скриншот",
    "ruling": "решение",
    "rules_version": "версия правил",
    "edition": "редакция итогов",
    "protest": "протест",
    "token": "ключ",
    "webhook": "подписка",
    "flag": "замечание",
    "recording": "аудиозапись",
    "diploma": "диплом",
}


def answer_errors_as_problems(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return _as_api_error(error).response(request)

    for kind in (
        ApiError,
        HTTPException,
        RequestValidationError,
        ClientDisconnect,
        OperationalError,
        StorageError,
        Unfit,
        OSError,
        Exception,
    ):
        app.add_exception_handler(kind, handle)


def _as_api_error(error: Exception) -> ApiError:
    if isinstance(error, ApiError):
        return error
    if isinstance(error, Unfit):
        return ApiError(422, error.code, error.text)
    if isinstance(error, HTTPException):
        code = HTTPStatus(error.status_code).phrase.lower().replace(" ", "_")
        return ApiError(error.status_code, code, Text(error.detail, error.detail), error.headers)
    if isinstance(error, RequestValidationError):
        errors = [
            FieldError(
                key=_printable(".".join(map(str, each["loc"]))),
                cause=_printable(each["msg"].removeprefix("Value error, ")),
            )
            for each in error.errors()[:20]
        ]
        causes = "; ".join(f"{each.key}: {each.cause}" for each in errors)
        return ApiError(
            422,
            "invalid_request",
            Text(f"The request is wrong. {causes}", f"Ошибка в запросе. {causes}"),
            errors=errors,
        )
    if isinstance(error, ClientDisconnect):
        return ApiError(400, "incomplete_request", Text("The request broke off.", "Запрос оборвался."))
    if isinstance(error, OperationalError | StorageError | OSError):
        log.error("Storage failed: %r", getattr(error, "orig", error))
        text = Text(
            "The server's storage cannot be reached, or is full. Try again later.",
            "Хранилище сервера недоступно или переполнено. Повторите попытку позже.",
        )
        return ApiError(503, "storage_unavailable", text, RETRY_SOON)
    return ApiError(500, "internal_error", Text("Something went wrong on the server.", "Внутренняя ошибка сервера."))


def _printable(text: str) -> str:
    return text[:300].encode(errors="replace").decode()
