"""Logs coming in."""

import asyncio
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import AwareDatetime, Field
from sqlmodel import select

from qsojudge_chassis.callers import Caller, ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.uploads import FILE_BODY, plain_name, uploaded
from qsojudge_domain.events import now
from qsojudge_domain.text import Language, Text
from qsojudge_ingest import store
from qsojudge_ingest.formats.entering import overlap
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import MAX_LOG_BYTES, read_logs
from qsojudge_ingest.formats.receipt import Report, report_on
from qsojudge_ingest.tables import Submission

router = APIRouter(tags=["logs"])


class Receipt(Report):
    submission: int
    sha256: str
    received_at: datetime
    first: bool = Field(description="Whether this is the entry's first file.")
    entry_token: str | None = Field(None, description="Given once, with the entry's first file.")


@router.post("/v1/contests/{id}/logs", status_code=201, openapi_extra=FILE_BODY)
async def upload_log(
    contest: ContestId,
    request: Request,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    received_at: Annotated[AwareDatetime | None, Query(description="For judges: when the log really came.")] = None,
) -> Receipt:
    """Send a log."""
    if received_at and not caller.judges:
        raise ApiError(
            403, "forbidden", Text("Only a judge may set received_at.", "Время получения может задать только судья.")
        )
    async with uploaded(request, MAX_LOG_BYTES) as file:
        log = LogFile(plain_name(file.filename, "log"), await file.read(), received_at or now())
    return await asyncio.to_thread(_submit, runtime, contest, log, caller, language)


def _submit(runtime: Runtime, contest: str, file: LogFile, caller: Caller, language: Language) -> Receipt:
    with runtime.database.read() as session:
        rules = store.rules_of(session, store.contest_row(session, contest))
    reading = read_logs([file], rules)
    report = report_on(reading, rules, language)
    if reading.refused:
        refusal = reading.refused[0][1]
        raise ApiError(422, refusal.code, refusal.note.text, file=file.name, problems=report.problems)
    log = reading.logs[0]
    with runtime.database.write() as session:
        row = store.contest_to_change(runtime, session, contest)
        earlier = session.exec(
            select(Submission).where(Submission.contest == contest, Submission.call == log.call)
        ).all()
        for each in earlier:
            if overlap(each.part, log.part):
                each.state = "replaced"
        store.keep_file(runtime, session, log.sha256, file.data)
        submission = Submission(
            contest=contest,
            call=log.call,
            part=log.part,
            name=file.name,
            sha256=log.sha256,
            size=len(file.data),
            claimed_qsos=log.claimed_qsos,
            category=report.category,
            received_at=file.received_at or now(),
            author=caller.name,
            state="current",
        )
        session.add(submission)
        store.changed(runtime, session, row, "entry.changed", caller, change="log_received", call=log.call)
    return Receipt(
        **dict(report),
        submission=submission.id,
        sha256=log.sha256,
        received_at=submission.received_at,
        first=not earlier,
    )
