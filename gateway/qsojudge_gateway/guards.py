"""Access rules for the gateway's own routes."""

from typing import Annotated, Any

from fastapi import Depends, Request

from qsojudge_api.tokens import Role
from qsojudge_chassis.callers import Caller, ContestId
from qsojudge_chassis.problems import ApiError, not_found, unavailable
from qsojudge_gateway.access import admitted
from qsojudge_gateway.openapi import allowed_for
from qsojudge_gateway.upstream import Services


def only(roles: frozenset[Role]) -> dict[str, Any]:
    """Arguments for a route's decorator, which both enforce the roles and document them."""

    async def guard(request: Request) -> None:
        request.state.caller = await admitted(request, roles)

    return {"dependencies": [Depends(guard)], "openapi_extra": allowed_for(roles)}


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def _existing_contest(contest: ContestId, upstream: Services) -> str:
    answer = await upstream.send("ingest", "GET", f"/internal/contests/{contest}", seconds=10)
    if answer.status_code == 404:
        raise not_found("contest", contest)
    if not answer.is_success:
        raise unavailable("ingest")
    return contest


async def _presumed_contest(contest: ContestId, upstream: Services) -> str:
    try:
        await _existing_contest(contest, upstream)
    except ApiError as error:
        if error.status == 404:
            raise
    return contest


Admitted = Annotated[Caller, Depends(_caller)]
ExistingContest = Annotated[str, Depends(_existing_contest)]
PresumedContest = Annotated[str, Depends(_presumed_contest)]
"""Taken to exist while ingest is down, so that the gateway still answers with what it has."""
