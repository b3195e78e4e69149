"""For whoever runs the installation: health, and events that kept failing."""

import asyncio

from fastapi import APIRouter, Response
from pydantic import TypeAdapter

from qsojudge_api.operations import Health, ParkedEvent, ServiceHealth
from qsojudge_chassis import internal
from qsojudge_chassis.problems import RETRY_SOON, ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.settings import SERVICES, ServiceName
from qsojudge_gateway.guards import only
from qsojudge_gateway.routes import ORGANISER
from qsojudge_gateway.upstream import Services, Upstream

router = APIRouter(tags=["operations"])


async def health_of_all(runtime: Runtime, upstream: Upstream) -> Health:
    async def ask(service: ServiceName) -> ServiceHealth:
        try:
            return ServiceHealth.model_validate_json(
                (await upstream.send(service, "GET", "/healthz", seconds=5)).content
            )
        except (ApiError, ValueError):
            return ServiceHealth(up=False, broker=False, parked=0)

    found = await asyncio.gather(asyncio.to_thread(internal.health_of, runtime), *map(ask, SERVICES))
    return Health(ok=all(each.ok for each in found), services=dict(zip(("gateway", *SERVICES), found, strict=True)))


@router.get(
    "/healthz", responses={503: {"model": Health, "description": "Something is down, or work makes no progress."}}
)
async def get_health(runtime: Running, upstream: Services, response: Response) -> Health:
    """200 while everything is up and work goes on."""
    health = await health_of_all(runtime, upstream)
    if not health.ok:
        response.status_code = 503
        response.headers.update(RETRY_SOON)
    return health


@router.get("/v1/parked-events", **only(ORGANISER))
async def list_parked_events(runtime: Running, upstream: Services) -> list[ParkedEvent]:
    """Events that kept failing, in all services."""
    events = await asyncio.to_thread(internal.parked_events, runtime)
    for service in SERVICES:
        events += TypeAdapter(list[ParkedEvent]).validate_json(
            (await upstream.send(service, "GET", "/internal/parked")).content
        )
    return events


@router.post("/v1/parked-events/retry", status_code=204, **only(ORGANISER))
async def retry_parked_events(runtime: Running, upstream: Services) -> None:
    """Try every parked event again, once its cause is mended. What is no event at all is dropped."""
    await asyncio.to_thread(internal.retry_parked_events, runtime)
    for service in SERVICES:
        (await upstream.send(service, "POST", "/internal/parked/retry")).raise_for_status()
