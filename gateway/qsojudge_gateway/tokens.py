"""Tokens for a contest's judges, dashboards and entrants."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query
from sqlmodel import col, select

from qsojudge_api.pages import Page
from qsojudge_api.tokens import Identity, IssuedToken, NewToken, TokenInfo, TokenRole
from qsojudge_chassis.callers import Caller, ContestId, Number, Ownership
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import forbidden, not_found, unavailable
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.events import now
from qsojudge_gateway.access import issue, revoke
from qsojudge_gateway.guards import Admitted, ExistingContest, PresumedContest, only
from qsojudge_gateway.limits import SmallBodyRoute
from qsojudge_gateway.routes import ANYONE, JUDGES
from qsojudge_gateway.tables import Token
from qsojudge_gateway.upstream import Services

router = APIRouter(tags=["tokens"], route_class=SmallBodyRoute)


@router.post("/v1/contests/{id}/tokens", status_code=201, **only(JUDGES))
async def issue_token(
    contest: ExistingContest, new: NewToken, runtime: Running, upstream: Services, caller: Admitted
) -> IssuedToken:
    """A judge may issue entrants' tokens only."""
    _demand_charge_of(new.role, caller)
    row = Token(**dict(new), contest=contest, created_at=now())
    if new.call:
        answer = await upstream.send(
            "ingest",
            "POST",
            f"/internal/contests/{contest}/entries/{file_stem(new.call)}/owner",
            caller=caller,
            seconds=60,
        )
        if not answer.is_success:
            raise unavailable("ingest")
        row.owner = Ownership.model_validate_json(answer.content).owner

    def keep() -> str:
        with runtime.database.write() as session:
            return issue(runtime, session, row, caller.name)

    secret = await asyncio.to_thread(keep)
    return IssuedToken.model_validate(row.model_dump() | {"token": secret})


@router.get("/v1/contests/{id}/tokens", **only(JUDGES))
def list_tokens(
    contest: PresumedContest,
    runtime: Running,
    caller: Admitted,
    paging: Paging,
    call: CallFilter,
    role: Annotated[TokenRole | None, Query(description="Only this role.")] = None,
) -> Page[TokenInfo]:
    """Revoked ones too. A judge sees entrants' tokens only."""
    if caller.role != "organiser":
        role = role or "entrant"
        _demand_charge_of(role, caller)
    query = (
        select(Token)
        .where(Token.contest == contest, not role or Token.role == role, not call or Token.call == call)
        .order_by(col(Token.id))
    )
    with runtime.database.read() as session:
        return paging.of_query(session, query, lambda row: TokenInfo.model_validate(row.model_dump()))


@router.delete("/v1/contests/{id}/tokens/{number}", status_code=204, **only(JUDGES))
def revoke_token(contest: ContestId, number: Number, runtime: Running, caller: Admitted) -> None:
    """A judge may revoke entrants' tokens only. Revoking twice changes nothing."""
    with runtime.database.write() as session:
        runtime.database.lock(session, f"token/{number}")
        row = session.get(Token, number)
        if row is None or row.contest != contest:
            raise not_found("token", number)
        _demand_charge_of(row.role, caller)
        revoke(runtime, session, row, caller.name)


@router.get("/v1/contests/{id}/me", **only(ANYONE))
async def who_am_i(contest: PresumedContest, caller: Admitted) -> Identity:
    """What the token is worth in this contest."""
    return Identity(role=caller.role, name=caller.name, call=caller.call)


@router.get("/v1/me", **only(ANYONE))
async def who_am_i_anywhere(caller: Admitted) -> Identity:
    """What the token is worth outside any contest: `organiser`, or `public`."""
    return Identity(role=caller.role, name=caller.name, call=caller.call)


def _demand_charge_of(role: str, caller: Caller) -> None:
    if role != "entrant" and caller.role != "organiser":
        raise forbidden()
