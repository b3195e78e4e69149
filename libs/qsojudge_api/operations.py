"""The health of an installation."""

from datetime import datetime

from pydantic import Field

from qsojudge_domain.model import Model


class ServiceHealth(Model):
    up: bool
    broker: bool = Field(description="Whether the service is connected to NATS.")
    parked: int = Field(description="Events that kept failing.")


class ParkedEvent(Model):
    service: str = Field(examples=["scoring"])
    event: str = Field(description="The event as it came.")
    error: str
    parked_at: datetime


class Health(Model):
    ok: bool = Field(description="Whether every service is up and connected to the broker.")
    services: dict[str, ServiceHealth]
