"""Takes a recording in."""

from collections.abc import Callable
from typing import IO

from sqlmodel import Session, col, select

from qsojudge_api.recordings import RecordingInfo
from qsojudge_audio.core.media import BadRecording, probe
from qsojudge_audio.store.entries import RecordedEntry, announce, want_analysis
from qsojudge_audio.store.tables import EntryRow, RecordingRow
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text

MOST_BY_AN_ENTRANT = 5
_TOO_MANY = Text(
    "An entrant may send {most} recordings at most. Ask the judges to add this one.",
    "Участник может прислать не больше {most} аудиозаписей. Попросите судей загрузить эту.",
)


def info(row: RecordingRow) -> RecordingInfo:
    working = "transcribing" if row.transcribing else "analysing" if row.examined < row.wanted else "done"
    return RecordingInfo.model_validate(row.model_dump() | {"state": "failed" if row.failure else working})


def _earlier(session: Session, row: RecordingRow) -> list[RecordingRow]:
    query = select(RecordingRow).filter_by(contest=row.contest, call=row.call, made_by=row.made_by)
    return list(session.exec(query.order_by(col(RecordingRow.id))))


def _repeats(row: RecordingRow, earlier: list[RecordingRow]) -> bool:
    """The same bytes under a better name or an earlier time, or after another file, are a correction."""
    return any(
        (last.sha256, last.name) == (row.sha256, row.name) and last.received_at <= row.received_at
        for last in earlier[-1:]
    )


def take_recording(
    runtime: Runtime, given: Callable[..., RecordingRow], file: IO[bytes], caller: Caller
) -> RecordingRow:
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
        runtime.database.lock_contest(session, row.contest)
        if session.get(EntryRow, (row.contest, row.call)) is None:
            session.add(EntryRow(contest=row.contest, call=row.call, rules=rules.model_dump_json()))
        entry = RecordedEntry.of(session, row.contest, row.call)
        if _repeats(row, earlier := _earlier(session, row)):
            return earlier[-1]
        row.received_at = min(each.received_at for each in (row, *earlier) if each.sha256 == row.sha256)
        row.late = row.made_by == "entrant" and not in_time(row.received_at, caller.state.recording_due)
        session.add(row)
        session.flush()
        announce(runtime, session, "recording.changed", row, caller.name, change="recording_received")
        want_analysis(runtime, session, row)
        entry.report(runtime)
        return row
