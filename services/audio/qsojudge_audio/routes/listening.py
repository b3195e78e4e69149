"""What a judge listens with: the analysis, the queue, the waveform and clips."""

import asyncio
import hashlib
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from sqlmodel import Session

from qsojudge_api.analyses import Analysis, FoundQso, Spectrogram, Waveform
from qsojudge_api.pages import Page
from qsojudge_api.recordings import LAST_SECOND, Alignment, QueuedQso, RecordingInfo, Review
from qsojudge_audio.core import media
from qsojudge_audio.core.analysis import start_by_hand
from qsojudge_audio.core.morse.picture import spectrogram
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.recordings import info
from qsojudge_audio.store.entries import RecordedEntry, announce, recording_row, recording_to_change, want_analysis
from qsojudge_audio.store.tables import RecordingRow, Sound
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.callers import ContestId, Number, WhoCalls
from qsojudge_chassis.downloads import serves
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running, until
from qsojudge_domain.text import Text

router = APIRouter(tags=["listening"])

_SAMPLE_PERCENT, _LEAST_SAMPLE = 5, 3


def _not_analysed() -> ApiError:
    return ApiError(
        409, "not_analysed_yet", Text("The recording has not been analysed yet.", "Анализ записи ещё не выполнен.")
    )


def _review(session: Session, row: RecordingRow) -> Review:
    entry = RecordedEntry.of(session, row.contest, row.call)
    return Review(
        **dict(info(row)),
        file=row.name,
        failure=row.failure or row.model_failure,
        has_log=entry.row.logbook is not None,
        analysis=Analysis.model_validate_json(row.analysis) if row.analysis else None,
        remarks=entry.remarks_on(row),
        counts=entry.counts(),
    )


def _analysis(row: RecordingRow) -> Analysis:
    if row.analysis is None:
        raise _not_analysed()
    return Analysis.model_validate_json(row.analysis)


def _found(session: Session, row: RecordingRow, line: int, part: str | None) -> FoundQso:
    entry = RecordedEntry.of(session, row.contest, row.call)
    return _analysis(row).qsos[entry.logbook.qsos.index(entry.qso(line, part))]


def _can_seek(survey: Survey, until: float) -> bool:
    return not any(each.kind == "broken_frames" and each.at < until for each in survey.signs)


@router.get("/v1/contests/{id}/recordings/{number}")
async def get_recording(
    contest: ContestId,
    number: Number,
    runtime: Running,
    wait: Annotated[float, Query(ge=0, le=3600, description="Hold the answer until the log is in and analysed.")] = 0,
) -> Review:
    """What was found, what the judges should know, and how their marks stand against the thresholds."""

    def read() -> Review:
        with runtime.database.read() as session:
            return _review(session, recording_row(session, contest, number))

    def is_ready() -> bool:
        with runtime.database.read() as session:
            row = recording_row(session, contest, number)
            return bool(
                row.failure or (info(row).state == "done" and RecordedEntry.of(session, contest, row.call).row.logbook)
            )

    await until(is_ready, wait)
    return await asyncio.to_thread(read)


@router.get("/v1/contests/{id}/recordings/{number}/queue")
def list_listening_queue(
    contest: ContestId,
    number: Number,
    runtime: Running,
    paging: Paging,
    show: Annotated[
        Literal["open", "all"], Query(description="`all` adds marked QSOs, and the other heard ones.")
    ] = "open",
) -> Page[QueuedQso]:
    """The QSOs to listen to: the most doubtful first, and then a random sample of the heard ones."""
    with runtime.database.read() as session:
        row = recording_row(session, contest, number)
        entry = RecordedEntry.of(session, contest, row.call)
        qsos = list(zip(_analysis(row).qsos, entry.logbook.qsos, entry.marks(), strict=True))
    lots = [hashlib.sha256(f"{row.salt}{logged.key.model_dump_json()}".encode()).digest() for _, logged, _ in qsos]
    heard = sorted((at for at, (found, _, _) in enumerate(qsos) if not found.doubt), key=lots.__getitem__)
    sample = set(heard[: max(_LEAST_SAMPLE, len(heard) * _SAMPLE_PERCENT // 100)])
    queue = [
        QueuedQso(
            **dict(found),
            why="doubtful" if found.doubt else "sample" if at in sample else "other",
            text=logged.text,
            mode=logged.key.mode,
            marks=marks,
        )
        for at, (found, logged, marks) in enumerate(qsos)
    ]
    queue.sort(key=lambda each: (-each.doubt, each.why == "other"))
    return paging.of([each for each in queue if show == "all" or not (each.marks or each.why == "other")])


@router.get("/v1/contests/{id}/recordings/{number}/waveform")
def get_waveform(contest: ContestId, number: Number, runtime: Running) -> Waveform:
    with runtime.database.read() as session:
        sound = session.get(Sound, recording_row(session, contest, number).sha256)
    if sound is None:
        raise _not_analysed()
    return Survey.model_validate_json(sound.survey).waveform


@router.get("/v1/contests/{id}/recordings/{number}/clip", **serves("audio/wav"))
def get_clip(
    contest: ContestId,
    number: Number,
    runtime: Running,
    line: Annotated[int | None, Query(ge=1, le=10_000_000, description="The QSO's line.")] = None,
    part: Annotated[str | None, Query(max_length=20)] = None,
    at: Annotated[float, Query(ge=0, le=LAST_SECOND, description="Without `line`: the second to begin at.")] = 0,
    seconds: Annotated[float, Query(gt=0, le=300)] = 30,
    channel: Annotated[int | None, Query(ge=0, le=1, description="Only this one; 0 is the left.")] = None,
) -> Response:
    """A QSO, or any stretch, as WAV."""
    since, end = at, at + seconds
    with runtime.database.read() as session:
        row = recording_row(session, contest, number)
        sound = session.get(Sound, row.sha256)
        if line:
            found = _found(session, row, line, part)
            since, end = found.listen_from, found.listen_until
    seek = not sound or _can_seek(Survey.model_validate_json(sound.survey), end)
    return Response(
        media.clip(Blobs(runtime.settings).path(row.sha256), since, end, channel, seek), media_type="audio/wav"
    )


@router.get("/v1/contests/{id}/recordings/{number}/spectrogram")
def get_spectrogram(
    contest: ContestId,
    number: Number,
    runtime: Running,
    line: Annotated[int, Query(ge=1, le=10_000_000, description="The QSO's line.")],
    part: Annotated[str | None, Query(max_length=20)] = None,
) -> Spectrogram:
    """Of the stretch that the QSO's clip plays, with the Morse that was read in it."""
    with runtime.database.read() as session:
        row = recording_row(session, contest, number)
        found = _found(session, row, line, part)
        survey = Survey.model_validate_json(session.get_one(Sound, row.sha256).survey)
    path, since, end = Blobs(runtime.settings).path(row.sha256), found.listen_from, found.listen_until
    read = [each for each in survey.morse or () if found.channel in (None, each.channel)]
    return spectrogram(media.stretch(path, since, end, found.channel, _can_seek(survey, end)), since, read)


@router.post("/v1/contests/{id}/recordings/{number}/align", status_code=202)
def align_recording(
    contest: ContestId, number: Number, alignment: Alignment, runtime: Running, caller: WhoCalls
) -> RecordingInfo:
    """Say where one QSO is heard. All the others are placed from it."""
    with runtime.database.write() as session:
        row = recording_to_change(runtime.database, session, contest, number)
        qso = RecordedEntry.of(session, contest, row.call).qso(alignment.line, alignment.part)
        row.start_by_hand = start_by_hand(qso, alignment.at)
        announce(runtime, session, "recording.changed", row, caller.name, change="recording_aligned")
        want_analysis(runtime, session, row)
        return info(row)


@router.post("/v1/contests/{id}/recordings/{number}/analyse", status_code=202)
def analyse_recording(contest: ContestId, number: Number, runtime: Running) -> RecordingInfo:
    """Try again: after a failure, or once speech recognition is installed. What was recognised is kept."""
    with runtime.database.write() as session:
        row = recording_to_change(runtime.database, session, contest, number)
        row.model_failure, row.transcribing = None, False
        want_analysis(runtime, session, row)
        return info(row)
