"""The FastAPI app that every service starts from."""

import hmac
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import APIRouter, FastAPI, Request
from starlette.types import ASGIApp, Receive, Scope, Send

from qsojudge_chassis import internal, logs
from qsojudge_chassis.callers import SECRET_HEADER
from qsojudge_chassis.problems import ApiError, answer_errors_as_problems
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_domain.text import Text

REQUEST_ID_HEADER = "x-request-id"


def _not_the_gateway() -> ApiError:
    return ApiError(
        403,
        "not_the_gateway",
        Text("This service takes calls from the gateway only.", "Служба принимает запросы только от шлюза."),
    )


def base_app(service: str, settings: Settings, start: Callable[[Runtime], None]) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        runtime = app.state.runtime = Runtime(settings, service)
        await runtime.start()
        start(runtime)
        yield
        await runtime.stop()

    app = FastAPI(
        title=f"QSO Judge {service}",
        version=version("qsojudge"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        openapi_url=None if service == "gateway" else "/openapi.json",
        redirect_slashes=False,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    answer_errors_as_problems(app)
    return app


def service_app(
    service: str, settings: Settings, routers: Sequence[APIRouter], start: Callable[[Runtime], None]
) -> FastAPI:
    app = base_app(service, settings, start)
    for router in (internal.router, *routers):
        app.include_router(router)
    app.add_middleware(_GatewayOnly, secret=settings.internal_token or "")
    return app


class _GatewayOnly:
    def __init__(self, app: ASGIApp, secret: str) -> None:
        self._app, self._secret = app, secret.encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"] != "/healthz":
            request = Request(scope)
            given = request.headers.get(SECRET_HEADER, "").encode()
            if not (self._secret and hmac.compare_digest(given, self._secret)):
                return await _not_the_gateway().response(request)(scope, receive, send)
            logs.request_id.set(request.headers.get(REQUEST_ID_HEADER))
        await self._app(scope, receive, send)
