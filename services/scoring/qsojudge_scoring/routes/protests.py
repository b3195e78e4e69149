"""Protests, and the judges' decisions on them."""

import asyncio

from fastapi import APIRouter

from qsojudge_api.pages import Page
from qsojudge_api.protests import NewProtest, Protest, ProtestDecision, ProtestState
from qsojudge_chassis.callers import ContestId, Number, WhoCalls
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError, forbidden
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.text import Text
from qsojudge_scoring.protests import close_protest, take_protest
from qsojudge_scoring.routes.parameters import Wait
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.protests import protests_of, with_their_rulings

router = APIRouter(tags=["protests"])


_WHOSE = Text("Say in `by` which station protests.", "Укажите в поле `by`, какая станция подаёт протест.")


@router.post("/v1/contests/{id}/protests", status_code=201)
async def file_protest(contest: ContestId, new: NewProtest, runtime: Running, caller: WhoCalls) -> Protest:
    """Protest against a line or an entry, within the regulation's window."""
    if not caller.judges and (new.filed_at or as_call(new.by or "") not in ("", caller.call)):
        raise forbidden()
    if not (new.by or caller.call):
        raise ApiError(422, "invalid_request", _WHOSE)
    await awaited_revision(runtime, contest, caller, 10)
    return await asyncio.to_thread(take_protest, runtime, contest, new, caller)


@router.get("/v1/contests/{id}/protests")
async def list_protests(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    paging: Paging,
    state: ProtestState | None = None,
    wait: Wait = 0,
) -> Page[Protest]:
    """Oldest first. An entrant sees only their own."""

    def page() -> Page[Protest]:
        with runtime.database.read() as session:
            found = [
                each
                for each in protests_of(session, contest)
                if caller.speaks_for(each.by) and state in (None, each.state)
            ]
        return paging.of(with_their_rulings(runtime.database, contest, found) if caller.judges else found)

    if wait:
        await awaited_revision(runtime, contest, caller, wait)
    return await asyncio.to_thread(page)


@router.post("/v1/contests/{id}/protests/{number}/decide")
def decide_protest(
    contest: ContestId, number: Number, decision: ProtestDecision, runtime: Running, caller: WhoCalls
) -> Protest:
    """The decision goes into the next edition's protocol. A later decision replaces it."""
    return close_protest(runtime, contest, number, caller, decision.state, decision.decision)


@router.post("/v1/contests/{id}/protests/{number}/withdraw")
def withdraw_protest(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Protest:
    return close_protest(runtime, contest, number, caller, "withdrawn", None)
