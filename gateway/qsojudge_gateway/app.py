"""Wires the gateway together."""

import mimetypes
from functools import partial

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from qsojudge_chassis.app import base_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_gateway import audit, feed, metrics, one_time_links, openapi, operations, tokens, webhooks
from qsojudge_gateway.delivery import WebhookSender
from qsojudge_gateway.entry_tokens import note_new_owner
from qsojudge_gateway.erasures import Eraser
from qsojudge_gateway.limits import RateLimit, allow_origins
from qsojudge_gateway.mail import links, outbox
from qsojudge_gateway.mail import routes as mail
from qsojudge_gateway.mail.sending import Postman
from qsojudge_gateway.mail.watching import MailboxWatcher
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
        outbox.follow_events(runtime)
        runtime.keep_running(MailboxWatcher(runtime, app.state.upstream).run)
        runtime.keep_running(Postman(runtime, app.state.upstream).run)

    app = base_app("gateway", settings, start)
    app.include_router(proxy_router())
    for feature in (tokens, one_time_links, audit, feed, webhooks, mail, links, operations, metrics, openapi):
        app.include_router(feature.router)
    add_site(app)
    # Other programs leave wrong types in Windows' registry, and a browser runs no script that is served as plain text.
    for suffix, media_type in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(packages=[("qsojudge_gateway", "static")]))
    # The last one added is met first: a refusal, too, gets CORS headers and a request id.
    app.add_middleware(RateLimit, settings=settings)
    app.add_middleware(Bridge)
    app.add_middleware(ProblemsAsPages)
    allow_origins(app, settings)
    app.add_middleware(RequestContext)
    return app
