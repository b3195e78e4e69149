"""Access rules for the gateway's own routes."""

from typing import Annotated, Any

from fastapi import Depends, Request

from qsojudge_chassis.callers import Caller, Role
from qsojudge_gateway.access import admitted
from qsojudge_gateway.openapi import allowed_for


def only(roles: frozenset[Role]) -> dict[str, Any]:
    """Arguments for a route's decorator, which both enforce the roles and document them."""

    async def guard(request: Request) -> None:
        request.state.caller = await admitted(request, roles)

    return {"dependencies": [Depends(guard)], "openapi_extra": allowed_for(roles)}


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


Admitted = Annotated[Caller, Depends(_caller)]
