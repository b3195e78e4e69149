"""Protests, and the judges' decisions on them."""

import asyncio
from datetime import datetime

import polars as pl
from fastapi import APIRouter
from sqlmodel import Session, col, select

from qsojudge_api.pages import Page
from qsojudge_api.protests import NewProtest, Protest, ProtestDecision, ProtestRecord, ProtestState
from qsojudge_chassis.callers import Caller, ContestId, Number, WhoCalls
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import Event, now
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text
from qsojudge_scoring import runs
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.published import Shown, edition_info, latest_numbers
from qsojudge_scoring.tables import ProtestRow

router = APIRouter(tags=["protests"])

MOST_OPEN_BY_ONE = 50
_NOT_OPEN = Text(
    "Protests are taken after a preliminary edition, until the final one.",
    "Протесты принимаются после публикации предварительных итогов и до окончательных.",
)
_TOO_LATE = Text("Protests were taken until {due} UTC.", "Протесты принимались до {due} UTC.")
_NO_LINE = Text("The log of {call} has no QSO on line {line}.", "В отчёте {call} нет связи в строке {line}.")
_WHOSE = Text("Say in `by` which station protests.", "Укажите в поле `by`, какая станция подаёт протест.")
_TOO_MANY = Text(
    "A station may have {most} open protests at most.",
    "У станции может быть не больше {most} нерассмотренных протестов.",
)
_SETTLED = Text("The protest is no longer open.", "Протест уже закрыт.")


def _all(session: Session, contest: str) -> list[Protest]:
    rows = session.exec(
        select(ProtestRow.protest).where(ProtestRow.contest == contest).order_by(col(ProtestRow.number))
    )
    return [Protest.model_validate_json(each) for each in rows]


def records(session: Session, contest: str) -> list[ProtestRecord]:
    return [ProtestRecord.model_validate(dict(each)) for each in _all(session, contest)]


def _keep(runtime: Runtime, session: Session, contest: str, protest: Protest, caller: Caller) -> Protest:
    session.merge(
        ProtestRow(
            contest=contest,
            number=protest.id,
            protester=protest.by,
            state=protest.state,
            protest=protest.model_dump_json(),
        )
    )
    event = Event(
        type="protest.filed" if protest.state == "open" else "protest.decided", contest=contest, actor=caller.name
    )
    event.data = {
        "protest": protest.id,
        "call": protest.call,
        "by": protest.by,
        "state": protest.state,
        "reason": protest.decision,
    }
    runtime.outbox.add(session, event)
    return protest


@router.post("/v1/contests/{id}/protests", status_code=201)
async def file_protest(contest: ContestId, new: NewProtest, runtime: Running, caller: WhoCalls) -> Protest:
    """Protest against a line or an entry, within the regulation's window."""
    if not caller.judges and (new.filed_at or as_call(new.by or "") not in ("", caller.call)):
        raise forbidden()
    if not (new.by or caller.call):
        raise ApiError(422, "invalid_request", _WHOSE)
    await runs.awaited_revision(runtime, contest, caller, 10)
    return await asyncio.to_thread(_file, runtime, contest, new, caller)


def _file(runtime: Runtime, contest: str, new: NewProtest, caller: Caller) -> Protest:
    by, call, filed_at = as_call(new.by or caller.call or ""), as_call(new.call), new.filed_at or now()
    with runtime.database.write() as session:
        runtime.database.take_turn(session, f"contest/{contest}")
        number, revision = latest_numbers(runtime.database, contest)
        edition = edition_info(runtime.database, contest, number) if number else None
        outcome = Shown(runtime.database, contest, revision, True, edition).outcome()
        rules = outcome.contest.rules
        own_window = rules.due(rules.protests.conduct) if new.about == "conduct" else None
        _demand_an_open_window(filed_at, own_window or (edition.protests_until if edition else None))
        _demand_its_object(outcome, by, call, new)
        earlier = _all(session, contest)
        if sum(each.by == by and each.state == "open" for each in earlier) >= MOST_OPEN_BY_ONE:
            raise ApiError(409, "too_many_protests", _TOO_MANY.fill(most=MOST_OPEN_BY_ONE))
        given = dict(new) | {"by": by, "call": call, "filed_at": filed_at}
        protest = Protest(**given, id=len(earlier) + 1, state="open", decision=None, edition=number or None)
        return _keep(runtime, session, contest, protest, caller)


def _demand_an_open_window(filed_at: datetime, due: datetime | None) -> None:
    if due is None:
        raise ApiError(409, "protests_closed", _NOT_OPEN)
    if not in_time(filed_at, due):
        raise ApiError(409, "protests_closed", _TOO_LATE.fill(due=f"{due:%Y-%m-%d %H:%M}"))


def _demand_its_object(outcome: Outcome, by: str, call: str, new: NewProtest) -> None:
    for each in (by, call):
        if each not in outcome.entries:
            raise not_found("entry", each)
    if (
        new.line
        and outcome.lines_of(call)
        .filter(pl.col("line") == new.line, pl.col("part") == new.part if new.part else True)
        .is_empty()
    ):
        raise ApiError(422, "no_such_line", _NO_LINE.fill(call=call, line=new.line))


@router.get("/v1/contests/{id}/protests")
def list_protests(
    contest: ContestId, runtime: Running, caller: WhoCalls, paging: Paging, state: ProtestState | None = None
) -> Page[Protest]:
    """Oldest first. An entrant sees only their own."""
    with runtime.database.read() as session:
        return paging.of(
            [each for each in _all(session, contest) if caller.speaks_for(each.by) and state in (None, each.state)]
        )


@router.post("/v1/contests/{id}/protests/{number}/decide")
def decide_protest(
    contest: ContestId, number: Number, decision: ProtestDecision, runtime: Running, caller: WhoCalls
) -> Protest:
    """The decision goes into the next edition's protocol. A later decision replaces it."""
    return _close(runtime, contest, number, caller, decision.state, decision.decision)


@router.post("/v1/contests/{id}/protests/{number}/withdraw")
def withdraw_protest(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Protest:
    return _close(runtime, contest, number, caller, "withdrawn", None)


def _close(
    runtime: Runtime, contest: str, number: int, caller: Caller, state: ProtestState, decision: str | None
) -> Protest:
    with runtime.database.write() as session:
        runtime.database.take_turn(session, f"contest/{contest}")
        row = session.get(ProtestRow, (contest, number))
        if row is None:
            raise not_found("protest", number)
        if not caller.speaks_for(row.protester):
            raise forbidden()
        if row.state != "open" and "withdrawn" in (row.state, state):
            raise ApiError(409, "protest_closed", _SETTLED)
        changes = {"state": state, "decision": decision, "decided_by": caller.name}
        return _keep(
            runtime, session, contest, Protest.model_validate_json(row.protest).model_copy(update=changes), caller
        )
