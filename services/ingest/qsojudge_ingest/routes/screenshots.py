"""Screenshots that show where a station was. Only its entrant and the judges see them."""

import asyncio
import hashlib
import re

from fastapi import APIRouter, Request, Response
from sqlmodel import col, select

from qsojudge_api.logs import ScreenshotInfo
from qsojudge_api.pages import Page
from qsojudge_chassis.callers import ContestId, EntryCall, Number, WhoCalls
from qsojudge_chassis.downloads import serves
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_chassis.uploads import FILE_BODY, ReceivedAt, uploaded
from qsojudge_domain.events import now
from qsojudge_domain.text import Text
from qsojudge_ingest.store.contests import changed, contest_row, contest_to_change
from qsojudge_ingest.store.files import keep_file, submissions_of
from qsojudge_ingest.store.renaming import of_entry, renaming_of
from qsojudge_ingest.store.tables import Screenshot, StoredFile

router = APIRouter(tags=["screenshots"])

MAX_BYTES = 10_000_000
MOST_FOR_AN_ENTRY = 10
_SIGNATURES = {"image/png": rb"\x89PNG\r\n\x1a\n", "image/jpeg": rb"\xff\xd8\xff", "image/webp": rb"RIFF.{4}WEBP"}
_NOT_AN_IMAGE = Text("A screenshot must be PNG, JPEG or WebP.", "Скриншот должен быть в формате PNG, JPEG или WebP.")
_TOO_MANY = Text(
    "An entry may have {most} screenshots at most.", "К отчёту можно приложить не больше {most} скриншотов."
)


@router.post("/v1/contests/{id}/entries/{call}/screenshots", status_code=201, openapi_extra=FILE_BODY)
async def attach_screenshot(
    contest: ContestId, call: EntryCall, request: Request, runtime: Running, caller: WhoCalls, received_at: ReceivedAt
) -> ScreenshotInfo:
    """Attach a screenshot of the station's location: PNG, JPEG or WebP, up to 10 MB."""
    if not caller.speaks_for(call):
        raise forbidden()
    async with uploaded(request, MAX_BYTES) as file:
        data = await file.read()
    media_type = next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, data, re.DOTALL)), None)
    if media_type is None:
        raise ApiError(422, "not_an_image", _NOT_AN_IMAGE)
    new = Screenshot(
        contest=contest,
        call=call,
        media_type=media_type,
        sha256=hashlib.sha256(data).hexdigest(),
        received_at=received_at or now(),
    )

    def keep() -> Screenshot:
        with runtime.database.write() as session:
            row = contest_to_change(runtime, session, contest)
            new.call = renaming_of(session, contest).filed(call)[0]
            if not submissions_of(session, contest, new.call):
                raise not_found("entry", call)
            earlier = session.exec(
                select(Screenshot).where(Screenshot.contest == contest, Screenshot.call == new.call)
            ).all()
            if twin := next((each for each in earlier if each.sha256 == new.sha256), None):
                return twin
            if len(earlier) >= MOST_FOR_AN_ENTRY:
                raise ApiError(409, "too_many_screenshots", _TOO_MANY.fill(most=MOST_FOR_AN_ENTRY))
            keep_file(runtime.database, session, new.sha256, data)
            session.add(new)
            changed(runtime, session, row, "entry.changed", caller, change="screenshot_attached", call=call)
            return new

    return ScreenshotInfo.model_validate((await asyncio.to_thread(keep)).model_dump())


@router.get("/v1/contests/{id}/screenshots")
def list_screenshots(
    contest: ContestId, runtime: Running, caller: WhoCalls, paging: Paging, call: CallFilter
) -> Page[ScreenshotInfo]:
    """An entrant sees only their own."""
    call = call if caller.judges else caller.call
    with runtime.database.read() as session:
        query = select(Screenshot).where(Screenshot.contest == contest, of_entry(session, Screenshot, contest, call))
        query = query.order_by(col(Screenshot.id))
        contest_row(session, contest)
        return paging.of_query(session, query, lambda row: ScreenshotInfo.model_validate(row.model_dump()))


@router.get("/v1/contests/{id}/screenshots/{number}", **serves(*_SIGNATURES))
def download_screenshot(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Response:
    with runtime.database.read() as session:
        row = session.get(Screenshot, number)
        if row is None or row.contest != contest:
            raise not_found("screenshot", number)
        if not caller.speaks_for(renaming_of(session, contest).judged(row.call)):
            raise forbidden()
        return Response(session.get_one(StoredFile, row.sha256).data, media_type=row.media_type)
