"""Tokens for a contest's judges, dashboards and entrants."""

from typing import Annotated

from fastapi import APIRouter, Query
from sqlmodel import col, select

from qsojudge_api.pages import Page
from qsojudge_api.tokens import Identity, IssuedToken, NewToken, TokenInfo, TokenRole
from qsojudge_chassis.callers import Caller, ContestId, Number
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import forbidden, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_gateway.access import issue, revoke
from qsojudge_gateway.guards import Admitted, ExistingContest, PresumedContest, only
from qsojudge_gateway.limits import SmallBodyRoute
from qsojudge_gateway.routes import ANYONE, JUDGES
from qsojudge_gateway.tables import Token

router = APIRouter(tags=["tokens"], route_class=SmallBodyRoute)


@router.post("/v1/contests/{id}/tokens", status_code=201, **only(JUDGES))
def issue_token(contest: ExistingContest, new: NewToken, runtime: Running, caller: Admitted) -> IssuedToken:
    """A judge may issue entrants' tokens only."""
    _demand_charge_of(new.role, caller)
    with runtime.database.write() as session:
        row, secret = issue(runtime, session, new.role, new.name, contest, new.call, caller.name)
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
