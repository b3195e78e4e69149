"""Recordings as files: sending, listing, publishing and downloading them."""

import asyncio
import secrets
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse
from sqlmodel import col, select

from qsojudge_api.pages import Page
from qsojudge_api.recordings import MadeBy, Publication, RecordingInfo
from qsojudge_audio.recordings import info, take_recording
from qsojudge_audio.store.entries import announce, recording_row, recording_to_change
from qsojudge_audio.store.tables import RecordingRow
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.callers import Caller, ContestId, EntryCall, Number, WhoCalls
from qsojudge_chassis.downloads import serves
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import forbidden, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_chassis.uploads import FILE_BODY, FileName, ReceivedAt, plain_name, uploaded
from qsojudge_domain.callsigns import can_name_entry, file_stem
from qsojudge_domain.events import now

router = APIRouter(tags=["recordings"])


_MEDIA_TYPES = {"mp3": "audio/mpeg", "aac": "audio/aac", "wma": "audio/x-ms-wma", "wav": "audio/wav"}


def _may_hear(row: RecordingRow, caller: Caller) -> bool:
    return caller.judges or row.published or (caller.call == row.call and row.made_by == "entrant")


@router.post("/v1/contests/{id}/entries/{call}/recordings", status_code=201, openapi_extra=FILE_BODY)
async def upload_recording(
    contest: ContestId,
    call: EntryCall,
    request: Request,
    runtime: Running,
    caller: WhoCalls,
    received_at: ReceivedAt,
    name: FileName = None,
    made_by: Annotated[
        MadeBy, Query(description="`committee`, for judges: their own recording, as evidence.")
    ] = "entrant",
) -> RecordingInfo:
    """Send a recording: MP3, AAC, WMA or WAV, up to the rules' limit. The same bytes twice make one."""
    if not caller.speaks_for(call) or (made_by == "committee" and not caller.judges):
        raise forbidden()
    if not can_name_entry(call):
        raise not_found("entry", call)
    async with uploaded(request, caller.state.recordings.megabytes * 1_000_000) as file:
        given = partial(
            RecordingRow,
            contest=contest,
            call=call,
            made_by=made_by,
            name=plain_name(file.filename or name, file_stem(call)),
            received_at=received_at or now(),
            author=caller.name,
            salt=secrets.token_hex(8),
        )
        return info(await asyncio.to_thread(take_recording, runtime, given, file.file, caller))


@router.get("/v1/contests/{id}/recordings")
def list_recordings(
    contest: ContestId, runtime: Running, caller: WhoCalls, paging: Paging, call: CallFilter
) -> Page[RecordingInfo]:
    """Judges see all, an entrant their own, and anybody the published ones. The flags `recording_owed` say who owes one."""
    query = select(RecordingRow).where(RecordingRow.contest == contest, not call or RecordingRow.call == call)
    with runtime.database.read() as session:
        return paging.of(
            [info(row) for row in session.exec(query.order_by(col(RecordingRow.id))) if _may_hear(row, caller)]
        )


@router.patch("/v1/contests/{id}/recordings/{number}")
def publish_recording(
    contest: ContestId, number: Number, new: Publication, runtime: Running, caller: WhoCalls
) -> RecordingInfo:
    """Publish a recording, or make it private again."""
    with runtime.database.write() as session:
        row = recording_to_change(runtime.database, session, contest, number)
        if row.published != new.published:
            row.published = new.published
            change = "recording_published" if new.published else "recording_made_private"
            announce(runtime, session, "recording.changed", row, caller.name, change=change)
        return info(row)


@router.get("/v1/contests/{id}/recordings/{number}/file", **serves(*_MEDIA_TYPES.values()))
def download_recording(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Response:
    """The file, byte for byte. `Range` works."""
    with runtime.database.read() as session:
        row = recording_row(session, contest, number)
    if not _may_hear(row, caller):
        raise forbidden()
    name = f"{file_stem(row.call)}.{row.format}"
    return FileResponse(Blobs(runtime.settings).path(row.sha256), media_type=_MEDIA_TYPES[row.format], filename=name)
