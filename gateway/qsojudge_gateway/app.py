"""Wires the gateway together."""

from functools import partial

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from qsojudge_chassis.app import base_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_gateway import audit, feed, metrics, openapi, operations, tokens, webhooks
from qsojudge_gateway.delivery import WebhookSender
from qsojudge_gateway.entry_tokens import note_new_owner
from qsojudge_gateway.erasures import Eraser
from qsojudge_gateway.limits import RateLimit, allow_origins
from qsojudge_gateway.proxy import proxy_router
from qsojudge_gateway.request_context import RequestContext
from qsojudge_gateway.site import add_site
from qsojudge_gateway.site.bridge import Bridge
from qsojudge_gateway.site.errors import ProblemsAsPages
from qsojudge_gateway.upstream import Upstream


def create_app(settings: Settings) -> FastAPI:
    def start(runtime: Runtime) -> None:
        app.state.upstream = Upstream(settings)
        app.state.feed = feed.Feed(runtime.database)
        app.state.feed.end_streams_on_exit()
        app.state.eraser = Eraser(runtime, app.state.upstream)
        audit.keep_trail(runtime)
        runtime.consume("owners", ["entry.changed"], partial(note_new_owner, runtime))
        runtime.keep_running(app.state.eraser.keep_trying)
        runtime.keep_running(app.state.feed.watch)
        runtime.keep_running(WebhookSender(runtime, app.state.feed).run)

    app = base_app("gateway", settings, start)
    app.include_router(proxy_router())
    for feature in (tokens, audit, feed, webhooks, operations, metrics, openapi):
        app.include_router(feature.router)
    add_site(app)
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(packages=[("qsojudge_gateway", "static")]))
    # The last one added is met first: a refusal, too, gets CORS headers and a request id.
    app.add_middleware(RateLimit, settings=settings)
    app.add_middleware(Bridge)
    app.add_middleware(ProblemsAsPages)
    allow_origins(app, settings)
    app.add_middleware(RequestContext)
    return app
