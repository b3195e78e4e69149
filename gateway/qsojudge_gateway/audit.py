"""The audit trail: who changed what and when, from the events of all services."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query
from sqlmodel import Session, col, func, select

from qsojudge_api.events import AUDITED, AuditRecord
from qsojudge_api.pages import Page
from qsojudge_chassis.database import Database
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain.events import Event, EventType
from qsojudge_gateway.guards import PresumedContest, only
from qsojudge_gateway.routes import JUDGES
from qsojudge_gateway.tables import AuditRow

router = APIRouter(tags=["events"])


def keep_trail(runtime: Runtime) -> None:
    runtime.consume("audit", AUDITED, partial(record, runtime.database))


def record(database: Database, session: Session, event: Event) -> None:
    if "preview" in event.data:
        return
    # Numbers are drawn and committed by one writer at a time, so none turns up behind a reader's back.
    database.lock(session, "audit")
    if session.exec(select(AuditRow.sequence).where(AuditRow.id == event.id)).first() is None:
        call = event.data.get("call")
        session.add(AuditRow(**event.model_dump(exclude={"parcel"}), call=call if isinstance(call, str) else None))
        session.flush()


def newest_sequence(session: Session) -> int:
    return session.exec(select(func.max(AuditRow.sequence))).one() or 0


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
        select(AuditRow)
        .where(AuditRow.contest == contest, not kind or AuditRow.type == kind)
        .where(not call or AuditRow.call == call, not actor or AuditRow.actor == actor)
        .order_by(col(AuditRow.sequence).desc())
    )
    with runtime.database.read() as session:
        return paging.of_query(session, query, lambda row: AuditRecord.model_validate(row.model_dump()))
