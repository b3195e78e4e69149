"""Prometheus metrics. Requests are this process's own; all else is read from the databases and the broker, and so is
the same from any replica."""

import asyncio
import hmac
from contextlib import suppress

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, Histogram, generate_latest

from qsojudge_chassis import internal
from qsojudge_chassis.bus import BrokerError
from qsojudge_chassis.internal import Backlog
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running
from qsojudge_chassis.settings import SERVICES, ServiceName
from qsojudge_gateway.access import admitted, bearer_token, hashed
from qsojudge_gateway.routes import ORGANISER
from qsojudge_gateway.upstream import Services

router = APIRouter(include_in_schema=False)

REQUESTS = Histogram(
    "qsojudge_request_seconds",
    "Until the answer begins.",
    ["method", "route", "status"],
    buckets=(0.01, 0.05, 0.25, 1, 5, 30),
)


@router.get("/metrics")
async def metrics(request: Request, runtime: Running, upstream: Services) -> Response:
    own_token = runtime.settings.metrics_token
    if not (own_token and hmac.compare_digest(hashed(own_token), hashed(bearer_token(request) or ""))):
        await admitted(request, ORGANISER)

    async def ask(service: ServiceName) -> Backlog | None:
        try:
            return Backlog.model_validate_json(
                (await upstream.send(service, "GET", "/internal/backlog", seconds=5)).content
            )
        except (ApiError, ValueError):
            return None

    registry = CollectorRegistry()
    up = Gauge("qsojudge_up", "Whether the service answers.", ["service"], registry=registry)
    gauges = {
        name: Gauge(f"qsojudge_{name}", field.description or "", ["service"], registry=registry)
        for name, field in Backlog.model_fields.items()
    }
    backlogs = await asyncio.gather(asyncio.to_thread(internal.backlog, runtime), *map(ask, SERVICES))
    for service, backlog in zip(("gateway", *SERVICES), backlogs, strict=True):
        up.labels(service).set(backlog is not None)
        for name, value in backlog or ():
            gauges[name].labels(service).set(value)
    lag = Gauge("qsojudge_queue_lag", "Events that a consumer has yet to finish.", ["consumer"], registry=registry)
    with suppress(*BrokerError):
        for consumer, waiting in (await runtime.bus.lag() if runtime.bus.connected else {}).items():
            lag.labels(consumer).set(waiting)
    return Response(generate_latest() + generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
