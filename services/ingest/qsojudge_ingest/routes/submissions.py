"""The logs that have come: who has sent one, every version of each, and the files that wait for a judge."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from sqlmodel import col, select

from qsojudge_api.json_log import JsonLog
from qsojudge_api.logs import ReceivedLog, Settled, Settlement, State, SubmissionInfo
from qsojudge_api.pages import Page
from qsojudge_chassis.callers import GRANT_HEADER, ContestId, EntryCall, Number, WhoCalls
from qsojudge_chassis.downloads import download, serves
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import forbidden
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import as_call, file_stem
from qsojudge_ingest.formats import writing
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.placing import Placer
from qsojudge_ingest.store.contests import contest_row, contest_to_change, rules_of
from qsojudge_ingest.store.readings import Parsed, parse_missing
from qsojudge_ingest.store.renaming import judged_under_part, of_entry, renaming_of
from qsojudge_ingest.store.tables import StoredFile, Submission
from qsojudge_ingest.submissions import received_log, submission_for, submission_info

router = APIRouter(tags=["logs"])


@router.get("/v1/contests/{id}/logs")
def list_logs(
    contest: ContestId,
    runtime: Running,
    paging: Paging,
    call: CallFilter,
    search: Annotated[str, Query(max_length=40, description="Part of a call.")] = "",
    order: Literal["call", "latest"] = "call",
) -> Page[ReceivedLog]:
    """Which logs have arrived."""
    with runtime.database.read() as session:
        renaming = renaming_of(session, contest)
        query = (
            select(Submission)
            .filter_by(contest=contest, state="current")
            .where(of_entry(session, Submission, contest, call), judged_under_part(renaming, as_call(search)))
        )
        judged, rules = renaming.judged, rules_of(session, contest_row(session, contest))
        first = col(Submission.call) if order == "call" else col(Submission.received_at).desc()
        ordered = query.order_by(first, col(Submission.id))
        return paging.of_query(
            session, ordered, lambda row: received_log(row, rules).model_copy(update={"call": judged(row.call)})
        )


@router.get("/v1/contests/{id}/submissions")
def list_submissions(
    contest: ContestId, runtime: Running, caller: WhoCalls, paging: Paging, call: CallFilter, state: State | None = None
) -> Page[SubmissionInfo]:
    """Every file that was taken, oldest first. An entrant sees only their own call's."""
    call = call if caller.judges else caller.call
    with runtime.database.read() as session:
        query = select(Submission).where(
            Submission.contest == contest,
            of_entry(session, Submission, contest, call),
            not state or Submission.state == state,
        )
        rules = rules_of(session, contest_row(session, contest))
        return paging.of_query(
            session, query.order_by(col(Submission.id)), lambda row: submission_info(session, row, rules, caller)
        )


@router.get("/v1/contests/{id}/submissions/{number}/file", **serves("application/octet-stream"))
def download_submission(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Response:
    """The file, byte for byte."""
    with runtime.database.read() as session:
        row = submission_for(session, contest, number, caller)
        return download(
            session.get_one(StoredFile, row.sha256).data, "application/octet-stream", row.name.rpartition("/")[2]
        )


@router.post("/v1/contests/{id}/submissions/{number}/settle")
def settle_submission(
    contest: ContestId, number: Number, settlement: Settlement, runtime: Running, caller: WhoCalls, response: Response
) -> Settled:
    """Decide on a file that was kept aside, go back to an earlier version, or take a log out."""
    with runtime.database.read() as session:
        parsed = Parsed(rules_of(session, contest_row(session, contest)))
        if settlement.decision == "accept":
            parse_missing(session, [submission_for(session, contest, number, caller)], parsed)
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        placer = Placer(runtime, session, row, caller, rules_of(session, row))
        submission, grant = submission_for(session, contest, number, caller), None
        if settlement.decision == "accept":
            grant = placer.accept(submission, settlement.reason, settlement.in_time, settlement.same_sender, parsed)
        else:
            placer.dismiss(submission, settlement.reason)
        if grant:
            response.headers[GRANT_HEADER] = grant.model_dump_json()
        return Settled(**dict(submission_info(session, submission, placer.rules, caller)), new_sender=grant is not None)


@router.get("/v1/contests/{id}/entries/{call}/log", **serves("text/plain", json=JsonLog))
def download_clean_log(
    contest: ContestId,
    call: EntryCall,
    runtime: Running,
    caller: WhoCalls,
    form: Annotated[Literal["ermak", "cabrillo", "json"], Query(alias="format")] = "ermak",
) -> Response:
    """The entry as a clean log, with all repairs and corrections made. Ermak is in UTF-8."""
    if not caller.speaks_for(call):
        raise forbidden()
    with runtime.database.read() as session:
        entered, reading = loaded(session, contest_row(session, contest), call)
    parts = entered.entries[0], next(iter(reading.logs.values())), entered.lines, entered.rules
    if form == "json":
        return download(
            writing.as_json(*parts).model_dump_json().encode(), "application/json", f"{file_stem(call)}.json"
        )
    return download(writing.as_text(*parts, form).encode(), "text/plain", f"{file_stem(call)}.log")
