"""What the services tell each other. Events carry references; tables travel as parcels."""

import uuid
from datetime import UTC, datetime
from typing import Literal

from pydantic import Field, JsonValue

from qsojudge_domain.model import Model

EventType = Literal[
    "contest.changed",
    "contest.arranged",
    "entry.changed",
    "file.set_aside",
    "ruling.changed",
    "preview.requested",
    "logs.collected",
    "check.completed",
    "parcel.lost",
    "results.updated",
    "results.published",
    "edition.noted",
    "archive.withdrawn",
    "data.erased",
    "flag.closed",
    "protest.filed",
    "protest.decided",
    "access.changed",
    "logs.excerpted",
    "recording.changed",
    "recording.reported",
    "recording.analysed",
    "recording.decided",
    "work.examine",
    "work.transcribe",
]


def now() -> datetime:
    return datetime.now(UTC)


class Event(Model):
    id: str = Field(default_factory=lambda: uuid.uuid4().hex)
    type: EventType
    contest: str
    at: datetime = Field(default_factory=now)
    revision: int = Field(0, description="The contest's revision: it grows with every change to what is judged.")
    actor: str | None = Field(None, description="Who caused it, where somebody did.")
    request_id: str | None = None
    parcel: str | None = Field(None, description="The name of a table in the broker's object store.")
    data: dict[str, JsonValue] = {}


def is_work(kind: str) -> bool:
    """Work goes into a queue, from which one worker takes it. Every other event is there for all."""
    return kind.startswith("work.")
