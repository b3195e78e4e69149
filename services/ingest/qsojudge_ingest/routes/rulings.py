"""Judges' rulings."""

from fastapi import APIRouter
from sqlmodel import col, select

from qsojudge_api.pages import Page
from qsojudge_api.rulings import LinesDecision, RulingInfo, Why
from qsojudge_chassis.callers import ContestId, Number, WhoCalls
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.runtime import Running
from qsojudge_domain.rulings import Decision
from qsojudge_ingest.rulings import all_drafted, drafted, ruling_infos
from qsojudge_ingest.store.contests import contest_row, contest_to_change
from qsojudge_ingest.store.renaming import of_entry
from qsojudge_ingest.store.rulings import keep_ruling, withdraw
from qsojudge_ingest.store.tables import RulingRow

router = APIRouter(tags=["rulings"])


@router.post("/v1/contests/{id}/rulings", status_code=201)
def make_ruling(contest: ContestId, decision: Decision, runtime: Running, caller: WhoCalls) -> RulingInfo:
    """Credit or strike QSOs; mend a log's slip; correct, rename, merge or void an entry; set its status; or apply a penalty."""
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        ruling = drafted(session, row, decision, caller)
        keep_ruling(runtime, session, row, ruling, caller)
        return ruling_infos(session, row, [session.get_one(RulingRow, (contest, ruling.id))])[0]


@router.post("/v1/contests/{id}/rulings/lines", status_code=201)
def rule_on_lines(contest: ContestId, decision: LinesDecision, runtime: Running, caller: WhoCalls) -> list[RulingInfo]:
    """Credit or strike lines of many entries at once. If one file's lines do not fit, nothing is done."""
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        made = [
            keep_ruling(runtime, session, row, each, caller)
            for each in all_drafted(session, row, decision.decisions(), caller)
        ]
        return ruling_infos(session, row, [session.get_one(RulingRow, (contest, each)) for each in made])


@router.get("/v1/contests/{id}/rulings")
def list_rulings(contest: ContestId, runtime: Running, paging: Paging, call: CallFilter) -> Page[RulingInfo]:
    """All rulings, oldest first, withdrawn ones too."""
    with runtime.database.read() as session:
        query = select(RulingRow).where(RulingRow.contest == contest, of_entry(session, RulingRow, contest, call))
        query = query.order_by(col(RulingRow.number))
        row, page = contest_row(session, contest), paging.of_query(session, query, lambda each: each)
        return Page(items=ruling_infos(session, row, page.items), total=page.total, next_offset=page.next_offset)


@router.post("/v1/contests/{id}/rulings/{number}/withdraw")
def withdraw_ruling(contest: ContestId, number: Number, why: Why, runtime: Running, caller: WhoCalls) -> RulingInfo:
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        return ruling_infos(session, row, [withdraw(runtime, session, row, number, why.reason, caller)])[0]
