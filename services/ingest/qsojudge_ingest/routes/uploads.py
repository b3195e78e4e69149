"""The ways in which logs come."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, nullcontext
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response

from qsojudge_api.logs import DryRun, FileOutcome, Receipt
from qsojudge_chassis.callers import GRANT_HEADER, ContestId, WhoCalls
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.uploads import FILE_BODY, FileName, ReceivedAt, plain_name, uploaded
from qsojudge_domain.events import now
from qsojudge_domain.text import Language
from qsojudge_ingest.batches import LARGE_BYTES, MOST_FILES, Batches, answers_to, in_a_reader
from qsojudge_ingest.core.intake import too_late
from qsojudge_ingest.core.receipt import problems_of, report_on
from qsojudge_ingest.formats.bundles import MAX_BUNDLE_BYTES, unpacked
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, LogFile
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_ingest.intake import Upload, refusal_of
from qsojudge_ingest.store.contests import contest_row, rules_of

router = APIRouter(tags=["logs"])

SameSender = Annotated[
    bool, Query(description="For judges: the file is from the entry's owner, whose token is to go on working.")
]

_JSON_LOG = {"application/json": {"schema": {"$ref": "#/components/schemas/JsonLog"}}}
_LOG_BODY: dict[str, Any] = {
    "requestBody": {"required": True, "content": FILE_BODY["requestBody"]["content"] | _JSON_LOG}
}


_BATCHES = Batches()
_LARGE_IN_MEMORY = asyncio.Semaphore(2)


@asynccontextmanager
async def _the_log(request: Request, name: str | None, received_at: datetime | None) -> AsyncIterator[LogFile]:
    """Large files wait for their turn on disk."""
    async with (
        uploaded(request, MAX_LOG_BYTES) as file,
        _LARGE_IN_MEMORY if (file.size or 0) > LARGE_BYTES else nullcontext(),
    ):
        yield LogFile(plain_name(file.filename or name, "log"), await file.read(), received_at)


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
    same_sender: SameSender = False,
) -> Receipt:
    """Send a log: Ermak, Cabrillo, EDI, ADIF or JSON. Replacing one needs the entry's token."""
    async with _the_log(request, name, received_at) as log:
        upload = Upload(log, caller, language, idempotency_key, same_sender and caller.judges)
        receipt, grant = await _BATCHES.submit(runtime, contest, upload)
    if grant:
        response.headers[GRANT_HEADER] = grant.model_dump_json()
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

    def examine(log: LogFile) -> DryRun:
        with runtime.database.read() as session:
            rules = rules_of(session, contest_row(session, contest))
        if (reading := read_logs([log], rules)).refused:
            raise refusal_of(log, reading.refused[0][1], language)
        report = report_on(reading, rules, language)
        if refusal := too_late(log.received_at, rules):
            report.problems = problems_of([refusal.note], language) + [
                each for each in report.problems if each.code != "late"
            ]
        return DryRun(**dict(report), text=decode(log.data).text if with_text else None)

    async with _the_log(request, name, received_at or now()) as log:
        return await in_a_reader(log, lambda: examine(log))


@router.post("/v1/contests/{id}/logs/batch", openapi_extra=FILE_BODY)
async def import_logs(
    contest: ContestId,
    request: Request,
    runtime: Running,
    caller: WhoCalls,
    language: RequestLanguage,
    received_at: ReceivedAt,
    name: FileName = None,
    same_sender: SameSender = False,
) -> list[FileOutcome]:
    """Import a ZIP, an .eml or an mbox. Each file has its own outcome; a message's date is its time of receipt."""
    async with uploaded(request, MAX_BUNDLE_BYTES) as file:
        bundle, together = plain_name(file.filename or name, "batch"), received_at or now()
        uploads = (
            Upload(
                replace(each, received_at=each.received_at or together),
                caller,
                language,
                same_sender=same_sender,
                in_a_heap=True,
            )
            for each in unpacked(bundle, file.file, mail_by_content=True)
        )
        return await asyncio.to_thread(_import, runtime, contest, uploads, language)


def _import(runtime: Runtime, contest: str, uploads: Iterable[Upload], language: Language) -> list[FileOutcome]:
    with runtime.database.read() as session:
        contest_row(session, contest)
    outcomes = []
    for batch in _in_batches(uploads):
        for upload, answer in zip(batch, answers_to(runtime, contest, batch), strict=True):
            name = upload.file.name
            if isinstance(answer, ApiError):
                outcomes.append(FileOutcome(file=name, code=answer.code, message=answer.detail(language), receipt=None))
            elif isinstance(answer, Exception):
                raise answer
            else:
                outcomes.append(FileOutcome(file=name, code=None, message=answer[0].message, receipt=answer[0]))
    return outcomes


def _in_batches(uploads: Iterable[Upload]) -> Iterator[list[Upload]]:
    batch: list[Upload] = []
    for upload in uploads:
        batch.append(upload)
        if len(batch) == MOST_FILES or len(upload.file.data) > LARGE_BYTES:
            yield batch
            batch = []
    yield from [batch] * bool(batch)
