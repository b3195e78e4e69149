"""The audit trail: who changed what and when, from the events of all services."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any, get_args

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from sqlmodel import Session, col, func, select

from qsojudge_chassis.bus import is_work
from qsojudge_chassis.database import Database
from qsojudge_chassis.paging import CallFilter, Page, Paging
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain.events import Event, EventType
from qsojudge_gateway.guards import PresumedContest, only
from qsojudge_gateway.routes import JUDGES
from qsojudge_gateway.tables import Recorded

router = APIRouter(tags=["events"])

_PLUMBING = ("logs.collected", "check.completed", "preview.requested", "logs.excerpted", "recording.reported")
AUDITED: tuple[str, ...] = tuple(each for each in get_args(EventType) if each not in _PLUMBING and not is_work(each))


class AuditRecord(BaseModel):
    sequence: int = Field(description="Grows in the order of recording, over all contests.", examples=[412])
    id: str = Field(examples=["6f1c0e5d9b8a4c7e8d2f3a4b5c6d7e8f"])
    type: str = Field(examples=["entry.changed"])
    at: datetime
    actor: str | None = Field(description="Who caused it, where somebody did.", examples=["Иванов И. И."])
    request_id: str | None
    revision: int = Field(description="The contest's revision; 0 where the event has none.", examples=[57])
    data: dict[str, Any] = Field(examples=[{"change": "log_received", "call": "UA9AAA", "submission": 31}])


def keep_trail(runtime: Runtime) -> None:
    runtime.consume("audit", AUDITED, partial(record, runtime.database))


def record(database: Database, session: Session, event: Event) -> None:
    if "preview" in event.data:
        return
    # Numbers are drawn and committed by one writer at a time, so none turns up behind a reader's back.
    database.take_turn(session, "audit")
    if session.exec(select(Recorded.sequence).where(Recorded.id == event.id)).first() is None:
        call = event.data.get("call")
        session.add(Recorded(**event.model_dump(exclude={"parcel"}), call=call if isinstance(call, str) else None))
        session.flush()


def newest_sequence(session: Session) -> int:
    return session.exec(select(func.max(Recorded.sequence))).one() or 0


@router.get("/v1/contests/{id}/audit", **only(JUDGES))
def list_audit_trail(
    contest: PresumedContest,
    runtime: Running,
    paging: Paging,
    call: CallFilter,
    kind: Annotated[EventType | None, Query(alias="type", description="Only this type.")] = None,
    actor: Annotated[str, Query(max_length=100, pattern=r"^[^\x00]*$", description="Only this actor.")] = "",
) -> Page[AuditRecord]:
    """Newest first. A change appears here a moment after it is made."""
    query = (
        select(Recorded)
        .where(Recorded.contest == contest, not kind or Recorded.type == kind)
        .where(not call or Recorded.call == call, not actor or Recorded.actor == actor)
        .order_by(col(Recorded.sequence).desc())
    )
    with runtime.database.read() as session:
        return paging.of_query(session, query, lambda row: AuditRecord.model_validate(row.model_dump()))
