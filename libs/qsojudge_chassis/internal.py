"""The routes that every service has for the gateway: health, parked events and erasures."""

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field, ValidationError
from sqlalchemy.exc import OperationalError
from sqlmodel import col, func, select

from qsojudge_api.operations import ParkedEvent, ServiceHealth
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.tables import Job, Outgoing, Parked
from qsojudge_domain.erasure import Erasure
from qsojudge_domain.events import Event, now

router = APIRouter(include_in_schema=False)


class Backlog(BaseModel):
    broker_connected: bool = Field(description="Whether the service is connected to NATS.")
    outbox_events: int = Field(description="Events that have not reached the broker.")
    parked_events: int = Field(description="Events that kept failing.")
    waiting_jobs: int = Field(description="Contests with work that is not done.")
    job_lag_seconds: float = Field(description="How long the oldest of them has waited.")


def health_of(runtime: Runtime) -> ServiceHealth:
    faults = runtime.bus.faults.current()
    try:
        with runtime.database.read() as session:
            parked = session.exec(select(func.count()).select_from(Parked)).one()
    except OperationalError:
        return ServiceHealth(up=False, broker=runtime.bus.connected, parked=0, faults=faults)
    return ServiceHealth(up=True, broker=runtime.bus.connected, parked=parked, faults=faults)


@router.get("/healthz")
def health(runtime: Running, response: Response) -> ServiceHealth:
    found = health_of(runtime)
    response.status_code = 200 if found.ok else 503
    return found


@router.get("/internal/backlog")
def backlog(runtime: Running) -> Backlog:
    with runtime.database.read() as session:
        outgoing = session.exec(select(func.count()).select_from(Outgoing).where(col(Outgoing.sent_to).is_(None))).one()
        waiting = session.exec(select(Job.wanted_since).where(Job.wanted > Job.done)).all()
    state = health_of(runtime)
    return Backlog(
        broker_connected=state.broker,
        outbox_events=outgoing,
        parked_events=state.parked,
        waiting_jobs=len(waiting),
        job_lag_seconds=(now() - min(waiting)).total_seconds() if waiting else 0,
    )


@router.get("/internal/parked")
def parked_events(runtime: Running) -> list[ParkedEvent]:
    with runtime.database.read() as session:
        rows = session.exec(select(Parked).order_by(col(Parked.id)).limit(1000))
        return [
            ParkedEvent(service=runtime.service, event=row.event, error=row.error, parked_at=row.parked_at)
            for row in rows
        ]


@router.post("/internal/parked/retry")
def retry_parked_events(runtime: Running) -> None:
    """What is no event at all cannot be tried again, and is dropped."""
    with runtime.database.write() as session:
        for row in session.exec(select(Parked)).all():
            session.delete(row)
            try:
                event = Event.model_validate_json(row.event)
            except ValidationError:
                continue
            runtime.handle_again(session, event)


@router.post("/internal/erasures")
def carry_out_erasure(erasure: Erasure, runtime: Running) -> None:
    runtime.erase(erasure)
