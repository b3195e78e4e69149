"""Recordings as files: sending, listing, publishing and downloading them."""

import asyncio
import secrets
from collections.abc import Callable
from functools import partial
from typing import IO, Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse
from sqlmodel import Session, col, select

from qsojudge_api.pages import Page
from qsojudge_api.recordings import MadeBy, Publication, RecordingInfo
from qsojudge_audio import store
from qsojudge_audio.core.media import BadRecording, probe
from qsojudge_audio.tables import EntryRow, RecordingRow
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.callers import Caller, ContestId, EntryCall, Number, WhoCalls
from qsojudge_chassis.downloads import serves
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_chassis.uploads import FILE_BODY, FileName, ReceivedAt, plain_name, uploaded
from qsojudge_domain.callsigns import can_name_entry, file_stem
from qsojudge_domain.events import now
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text

router = APIRouter(tags=["recordings"])

MOST_BY_AN_ENTRANT = 5
_MEDIA_TYPES = {"mp3": "audio/mpeg", "aac": "audio/aac", "wma": "audio/x-ms-wma", "wav": "audio/wav"}
_TOO_MANY = Text(
    "An entrant may send {most} recordings at most. Ask the judges to add this one.",
    "Участник может прислать не больше {most} аудиозаписей. Попросите судей загрузить эту.",
)


def info(row: RecordingRow) -> RecordingInfo:
    working = "transcribing" if row.transcribing else "analysing" if row.examined < row.wanted else "done"
    return RecordingInfo.model_validate(row.model_dump() | {"state": "failed" if row.failure else working})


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
        return info(await asyncio.to_thread(_take, runtime, given, file.file, caller))


def _earlier(session: Session, row: RecordingRow) -> list[RecordingRow]:
    query = select(RecordingRow).filter_by(contest=row.contest, call=row.call, made_by=row.made_by)
    return list(session.exec(query.order_by(col(RecordingRow.id))))


def _repeats(row: RecordingRow, earlier: list[RecordingRow]) -> bool:
    """The same bytes under a better name or an earlier time, or after another file, are a correction."""
    return any(
        (last.sha256, last.name) == (row.sha256, row.name) and last.received_at <= row.received_at
        for last in earlier[-1:]
    )


def _take(runtime: Runtime, given: Callable[..., RecordingRow], file: IO[bytes], caller: Caller) -> RecordingRow:
    blobs, rules = Blobs(runtime.settings), caller.state.recordings
    with blobs.staged(file) as staged:
        try:
            media = probe(staged.path, rules)
        except BadRecording as error:
            raise ApiError(422, error.code, error.text) from error
        row = given(sha256=staged.sha256, size=staged.size, **dict(media))
        with runtime.database.read() as session:
            earlier = _earlier(session, row)
        if not caller.judges and len(earlier) >= MOST_BY_AN_ENTRANT and not _repeats(row, earlier):
            raise ApiError(409, "too_many_recordings", _TOO_MANY.fill(most=MOST_BY_AN_ENTRANT))
        blobs.keep(staged)
    with runtime.database.write() as session:
        store.take_turn(runtime.database, session, row.contest)
        if session.get(EntryRow, (row.contest, row.call)) is None:
            session.add(EntryRow(contest=row.contest, call=row.call, rules=rules.model_dump_json()))
        entry = store.Recorded.of(session, row.contest, row.call)
        if _repeats(row, earlier := _earlier(session, row)):
            return earlier[-1]
        row.received_at = min(each.received_at for each in (row, *earlier) if each.sha256 == row.sha256)
        row.late = row.made_by == "entrant" and not in_time(row.received_at, caller.state.recording_due)
        session.add(row)
        session.flush()
        store.announce(runtime, session, "recording.changed", row, caller.name, change="recording_received")
        store.want_analysis(runtime, session, row)
        entry.report(runtime)
        return row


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
        row = store.recording_to_change(runtime.database, session, contest, number)
        if row.published != new.published:
            row.published = new.published
            change = "recording_published" if new.published else "recording_made_private"
            store.announce(runtime, session, "recording.changed", row, caller.name, change=change)
        return info(row)


@router.get("/v1/contests/{id}/recordings/{number}/file", **serves(*_MEDIA_TYPES.values()))
def download_recording(contest: ContestId, number: Number, runtime: Running, caller: WhoCalls) -> Response:
    """The file, byte for byte. `Range` works."""
    with runtime.database.read() as session:
        row = store.recording_row(session, contest, number)
    if not _may_hear(row, caller):
        raise forbidden()
    name = f"{file_stem(row.call)}.{row.format}"
    return FileResponse(Blobs(runtime.settings).path(row.sha256), media_type=_MEDIA_TYPES[row.format], filename=name)
