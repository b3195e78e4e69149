"""Judges' rulings. None is ever deleted: one that is withdrawn only stops counting."""

import polars as pl
from fastapi import APIRouter
from pydantic import JsonValue
from sqlmodel import Session, col, func, select

from qsojudge_api.pages import Page
from qsojudge_api.rulings import RulingInfo, Why, Withdrawal
from qsojudge_chassis.callers import Caller, ContestId, Number, WhoCalls
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain import places
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import now
from qsojudge_domain.judging.qso_keys import keys_of, ruled_rows
from qsojudge_domain.lines import Contest
from qsojudge_domain.rulings import Correction, Decision, QsoKey, Ruling
from qsojudge_domain.text import Text, listed
from qsojudge_ingest import store
from qsojudge_ingest.formats.categories import find_label
from qsojudge_ingest.tables import ContestRow, MarkRow, RulingRow

router = APIRouter(tags=["rulings"])

_NO_LINE = Text("The log of {call} has no QSO on line {line}.", "В отчёте {call} нет связи в строке {line}.")
_WHICH_PART = Text(
    "Several files of {call} have a line {line}; give `part`.",
    "Строка {line} есть в нескольких файлах {call}; укажите `part`.",
)
_NOT_CLAIMED = Text(
    "Line {line} is unreadable or an X-QSO, and so has nothing to credit. Send a corrected log for the entrant instead.",
    "Строка {line} не прочитана или помечена X-QSO, засчитать в ней нечего. Загрузите за участника исправленный отчёт.",
)
_EMPTY = Text("The correction changes nothing.", "В исправлении ничего не указано.")
_UNKNOWN = Text("“{value}” is not one of: {known}.", "«{value}» нет среди допустимых значений: {known}.")


def drafted(session: Session, row: ContestRow, decision: Decision, caller: Caller) -> Ruling:
    """The decision as the next ruling, once it is known to fit the entry."""
    call = as_call(decision.call)
    contest, _ = store.loaded(session, row, call or "?")
    ruling = Ruling(**dict(decision) | {"call": call}, id=next_id(session, row), author=caller.name, made_at=now())
    if decision.line:
        ruling.qso = _key(contest, ruling)
    if decision.correction:
        _check(decision.correction, contest)
    return ruling


def next_id(session: Session, row: ContestRow) -> int:
    return (session.exec(select(func.max(RulingRow.number)).where(RulingRow.contest == row.id)).one() or 0) + 1


def keep(runtime: Runtime, session: Session, row: ContestRow, ruling: Ruling, caller: Caller) -> int:
    session.add(RulingRow(contest=row.id, number=ruling.id, call=ruling.call, ruling=ruling.model_dump_json()))
    said = ruling.model_dump(include={"action", "call", "line", "reason"})
    store.changed(runtime, session, row, "ruling.changed", caller, change="ruling_made", ruling=ruling.id, **said)
    return ruling.id


def withdraw(
    runtime: Runtime, session: Session, row: ContestRow, number: int, reason: str, caller: Caller
) -> RulingRow:
    stored = session.get(RulingRow, (row.id, number))
    if stored is None:
        raise not_found("ruling", number)
    if stored.withdrawal is None:
        stored.withdrawal = Withdrawal(reason=reason, author=caller.name, made_at=now()).model_dump_json()
        mark = session.exec(select(func.max(MarkRow.number)).filter_by(contest=row.id, ruling=number)).one()
        said: dict[str, JsonValue] = {"ruling": number, "call": stored.call, "reason": reason, "mark": mark}
        store.changed(runtime, session, row, "ruling.changed", caller, change="ruling_withdrawn", **said)
    return stored


def _key(contest: Contest, ruling: Ruling) -> QsoKey:
    found = contest.lines.with_row_index("at").filter(
        pl.col("line") == ruling.line, pl.col("part") == ruling.part if ruling.part else True
    )
    if found.height != 1:
        raise ApiError(
            422, "no_such_line", (_WHICH_PART if found.height else _NO_LINE).fill(call=ruling.call, line=ruling.line)
        )
    if ruling.action == "credit" and (found["fault_en"][0] or found["excluded"][0]):
        raise ApiError(422, "nothing_to_credit", _NOT_CLAIMED.fill(line=ruling.line))
    return keys_of(contest.lines)[int(found["at"][0])]


def _check(correction: Correction, contest: Contest) -> None:
    if not correction.model_dump(exclude_none=True):
        raise ApiError(422, "empty_correction", _EMPTY)
    rules = contest.rules
    subjects = places.subjects(rules.places.subjects)
    if correction.category and not find_label([correction.category], rules):
        known = listed([*(each.id for each in rules.categories), *rules.labels], 30)
        raise ApiError(422, "no_such_category", _UNKNOWN.fill(value=correction.category, known=known))
    if correction.subject and not subjects.at_location(correction.subject):
        raise ApiError(
            422, "no_such_subject", _UNKNOWN.fill(value=correction.subject, known=listed(sorted(subjects.by_code)))
        )


def _infos(session: Session, row: ContestRow, stored: list[RulingRow]) -> list[RulingInfo]:
    rulings = [Ruling.model_validate_json(each.ruling) for each in stored]
    lines: dict[int, int] = {}
    for call in {ruling.call for ruling in rulings if ruling.qso}:
        if any(each.state == "current" for each in store.submissions_of(session, row.id, call)):
            log = store.loaded(session, row, call, rulings=[])[0].lines
            lines |= {number: log["line"][at] for number, at in ruled_rows(log, rulings).items()}
    return [
        RulingInfo(
            **dict(ruling),
            state="withdrawn"
            if each.withdrawal
            else "qso_gone"
            if ruling.qso and ruling.id not in lines
            else "in_force",
            current_line=lines.get(ruling.id),
            withdrawal=Withdrawal.model_validate_json(each.withdrawal) if each.withdrawal else None,
        )
        for ruling, each in zip(rulings, stored, strict=True)
    ]


@router.post("/v1/contests/{id}/rulings", status_code=201)
def make_ruling(contest: ContestId, decision: Decision, runtime: Running, caller: WhoCalls) -> RulingInfo:
    """Credit or strike a QSO; correct an entry, make it a check log, remove or reinstate it; or apply a penalty."""
    with runtime.database.write() as session:
        row = store.contest_to_change(runtime, session, contest)
        ruling = drafted(session, row, decision, caller)
        keep(runtime, session, row, ruling, caller)
    return RulingInfo(**dict(ruling), state="in_force", current_line=ruling.line, withdrawal=None)


@router.get("/v1/contests/{id}/rulings")
def list_rulings(contest: ContestId, runtime: Running, paging: Paging, call: CallFilter) -> Page[RulingInfo]:
    """All rulings, oldest first, withdrawn ones too."""
    query = (
        select(RulingRow)
        .where(RulingRow.contest == contest, not call or RulingRow.call == call)
        .order_by(col(RulingRow.number))
    )
    with runtime.database.read() as session:
        row, page = store.contest_row(session, contest), paging.of_query(session, query, lambda each: each)
        return Page(items=_infos(session, row, page.items), total=page.total, next_offset=page.next_offset)


@router.post("/v1/contests/{id}/rulings/{number}/withdraw")
def withdraw_ruling(contest: ContestId, number: Number, why: Why, runtime: Running, caller: WhoCalls) -> RulingInfo:
    with runtime.database.write() as session:
        row = store.contest_to_change(runtime, session, contest)
        return _infos(session, row, [withdraw(runtime, session, row, number, why.reason, caller)])[0]
