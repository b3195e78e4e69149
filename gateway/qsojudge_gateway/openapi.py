"""One OpenAPI document for all services, and its page."""

import asyncio
from importlib.resources import files
from typing import Any

from fastapi import APIRouter, Request
from fastapi.openapi.utils import get_openapi
from fastapi.responses import HTMLResponse, JSONResponse

from qsojudge_api.problems import Problem
from qsojudge_api.tokens import Role
from qsojudge_chassis.problems import MEDIA_TYPE, unavailable
from qsojudge_chassis.settings import SERVICES
from qsojudge_gateway.routes import ROUTES
from qsojudge_gateway.upstream import Services, Upstream

router = APIRouter(include_in_schema=False)

_DESCRIPTION = """Judges amateur radio contests.

Send a token as `Authorization: Bearer`. Errors are RFC 9457 problem documents with a stable `code`.
Messages are in Russian or English, by `Accept-Language`."""
_PROBLEM = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
_ERRORS = {
    "4XX": {"description": "The request is refused; `code` says why.", "content": _PROBLEM},
    "503": {"description": "A service is away. Try again after `Retry-After` seconds.", "content": _PROBLEM},
}


@router.get("/openapi.json")
async def openapi(request: Request, upstream: Services) -> JSONResponse:
    state = request.app.state
    if not hasattr(state, "openapi"):
        own = get_openapi(
            title="QSO Judge",
            version=request.app.version,
            description=_DESCRIPTION,
            routes=request.app.routes,
            separate_input_output_schemas=False,
        )
        state.openapi = await _merged(own, upstream)
    return JSONResponse(state.openapi)


@router.get("/docs")
async def docs_page() -> HTMLResponse:
    page = files("qsojudge_gateway").joinpath("static", "docs.html").read_text(encoding="utf-8")
    policy = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
    return HTMLResponse(page, headers={"content-security-policy": policy})  # Swagger UI styles its elements inline


def allowed_for(roles: frozenset[Role]) -> dict[str, Any]:
    """What an operation says of who may call it."""
    return {"x-roles": sorted(roles), "security": [{"token": []}, *([{}] if "public" in roles else [])]}


async def _merged(document: dict[str, Any], upstream: Upstream) -> dict[str, Any]:
    answers = await asyncio.gather(
        *(upstream.send(service, "GET", "/openapi.json", seconds=30) for service in SERVICES)
    )
    schemas = document.setdefault("components", {}).setdefault("schemas", {})
    theirs = {}
    for service, answer in zip(SERVICES, answers, strict=True):
        if not answer.is_success:
            raise unavailable(service)
        theirs[service] = answer.json()
        for name, schema in theirs[service]["components"]["schemas"].items():
            if schemas.setdefault(name, schema) != schema:
                raise ValueError(f"Two services have different schemas named {name}")
    paths: dict[str, Any] = {}
    for route in ROUTES:
        operation = theirs[route.service]["paths"][route.path][route.method.lower()]
        if route.answers_as:
            operation["responses"] = theirs[route.answers_as[0]]["paths"][route.answers_as[1]]["get"]["responses"]
        paths.setdefault(route.path, {})[route.method.lower()] = operation | allowed_for(route.roles)
    for path, operations in document["paths"].items():
        paths.setdefault(path, {}).update(operations)
    for operations in paths.values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"] = _ERRORS | operation["responses"]
            operation["responses"] = dict(sorted(operation["responses"].items()))
    for unused in ("HTTPValidationError", "ValidationError", "PreviewTicket"):
        schemas.pop(unused, None)
    problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
    schemas |= problem.pop("$defs") | {"Problem": problem}
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return document | {"paths": paths}
