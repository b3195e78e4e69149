"""The tables that every service has beside its own."""

from datetime import datetime

from sqlalchemy import JSON, MetaData
from sqlmodel import Field, SQLModel


class Table(SQLModel):
    metadata = MetaData()


class Outgoing(Table, table=True):
    """An event that has committed together with its change, and may not have reached all its consumers."""

    # An id used again could make one replica delete an event that another has not yet sent.
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: int | None = Field(default=None, primary_key=True)
    event: str
    sent_to: str | None = None
    """The `life_id` of the broker that took it."""


class Job(Table, table=True):
    """Work wanted on one thing. However many events ask for it, only the newest is acted on."""

    key: str = Field(primary_key=True)
    event: str
    wanted: int
    done: int = 0
    wanted_since: datetime
    not_before: datetime
    worker: str | None = None
    attempts: int = 0
    parcels: dict[str, int] = Field(default_factory=dict, sa_type=JSON)
    """The parcels that came with the events, and their revisions. They are deleted once the work is done."""


class Parked(Table, table=True):
    """An event that kept failing."""

    id: int | None = Field(default=None, primary_key=True)
    event: str
    error: str
    parked_at: datetime


class KnownBroker(Table, table=True):
    """The store to which this service's events have gone."""

    __tablename__ = "known_broker"

    store: str = Field(primary_key=True)


class ErasureMark(Table, table=True):
    """A contest's latest erasure. Work and events from before it must not bring the data back."""

    __tablename__ = "erasure_mark"

    contest: str = Field(primary_key=True)
    revision: int
    deleted_at: datetime | None = None
