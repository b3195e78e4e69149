"""Wires the gateway together."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from qsojudge_chassis.app import base_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_gateway import openapi, operations
from qsojudge_gateway.front import Front
from qsojudge_gateway.proxy import proxy_router
from qsojudge_gateway.upstream import Upstream


def create_app(settings: Settings) -> FastAPI:
    def start(runtime: Runtime) -> None:
        app.state.upstream = Upstream(settings)

    app = base_app("gateway", settings, start)
    for router in (proxy_router(), operations.router, openapi.router):
        app.include_router(router)
    app.add_api_route("/", openapi.docs_page, include_in_schema=False)
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(packages=[("qsojudge_gateway", "static")]))
    app.add_middleware(Front)
    return app
