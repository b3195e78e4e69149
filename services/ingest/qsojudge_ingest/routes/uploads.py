"""The ways in which logs come."""

import asyncio
from dataclasses import replace
from datetime import datetime
from typing import IO, Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response

from qsojudge_api.logs import DryRun, FileOutcome, Receipt
from qsojudge_chassis.callers import Caller, ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.uploads import FILE_BODY, FileName, ReceivedAt, plain_name, uploaded
from qsojudge_domain.events import now
from qsojudge_domain.text import Language
from qsojudge_ingest.core.entering import too_late
from qsojudge_ingest.core.receipt import problems_of
from qsojudge_ingest.formats.bundles import MAX_BUNDLE_BYTES, unpacked
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, LogFile
from qsojudge_ingest.intake import examined, submit
from qsojudge_ingest.store.contests import contest_row, rules_of

router = APIRouter(tags=["logs"])

_JSON_LOG = {"application/json": {"schema": {"$ref": "#/components/schemas/JsonLog"}}}
_LOG_BODY: dict[str, Any] = {
    "requestBody": {"required": True, "content": FILE_BODY["requestBody"]["content"] | _JSON_LOG}
}


@router.post(
    "/v1/contests/{id}/logs",
    status_code=201,
    responses={202: {"model": Receipt, "description": "Kept aside for a judge to settle."}},
    openapi_extra=_LOG_BODY,
)
async def upload_log(
    contest: ContestId,
    request: Request,
    response: Response,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    received_at: ReceivedAt,
    name: FileName = None,
    idempotency_key: Annotated[str | None, Header(max_length=200, pattern=r"^[ -~]*$")] = None,
) -> Receipt:
    """Send a log: Ermak, Cabrillo, EDI, ADIF or JSON. Replacing one needs the entry's token."""
    async with uploaded(request, MAX_LOG_BYTES) as file:
        log = LogFile(plain_name(file.filename or name, "log"), await file.read(), received_at)
    receipt = await asyncio.to_thread(submit, runtime, contest, log, caller, language, idempotency_key)
    if receipt.state in ("kept_aside", "dismissed"):
        response.status_code = 202
    return receipt


@router.post("/v1/contests/{id}/logs/validate", openapi_extra=_LOG_BODY)
async def validate_log(
    contest: ContestId,
    request: Request,
    runtime: Running,
    language: RequestLanguage,
    received_at: ReceivedAt,
    name: FileName = None,
    with_text: Annotated[bool, Query(description="Also give the file's `text`.")] = False,
) -> DryRun:
    """A dry run: how the log would be understood. Nothing is stored."""
    async with uploaded(request, MAX_LOG_BYTES) as file:
        log = LogFile(plain_name(file.filename or name, "log"), await file.read(), received_at or now())

    def examine() -> DryRun:
        with runtime.database.read() as session:
            rules = rules_of(session, contest_row(session, contest))
        report = examined(log, rules, language)[1]
        if refusal := too_late(log.received_at, rules):
            report.problems = problems_of([refusal.note], language) + [
                each for each in report.problems if each.code != "late"
            ]
        return DryRun(**dict(report), text=decode(log.data).text if with_text else None)

    return await asyncio.to_thread(examine)


@router.post("/v1/contests/{id}/logs/batch", openapi_extra=FILE_BODY)
async def import_logs(
    contest: ContestId,
    request: Request,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    received_at: ReceivedAt,
    name: FileName = None,
) -> list[FileOutcome]:
    """Import a ZIP, an .eml or an mbox. Each file has its own outcome; a message's date is its time of receipt."""
    async with uploaded(request, MAX_BUNDLE_BYTES) as file:
        bundle = plain_name(file.filename or name, "batch")
        return await asyncio.to_thread(_import, runtime, contest, bundle, file.file, received_at, caller, language)


def _import(
    runtime: Runtime,
    contest: str,
    name: str,
    bundle: IO[bytes],
    received_at: datetime | None,
    caller: Caller,
    language: Language,
) -> list[FileOutcome]:
    with runtime.database.read() as session:
        contest_row(session, contest)
    outcomes = []
    for file in unpacked(name, bundle, mail_by_content=True):
        try:
            receipt = submit(
                runtime, contest, replace(file, received_at=file.received_at or received_at), caller, language
            )
            outcomes.append(FileOutcome(file=file.name, code=None, message=receipt.message, receipt=receipt))
        except ApiError as error:
            outcomes.append(FileOutcome(file=file.name, code=error.code, message=error.detail(language), receipt=None))
    return outcomes
