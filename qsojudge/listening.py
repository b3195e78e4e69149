"""A recording against its log with no server: the functions that the audio service calls."""

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from qsojudge_api.analyses import NotSearched
from qsojudge_audio import speech
from qsojudge_audio.core.analysis import doubts_in
from qsojudge_audio.core.logbook import Logbook
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.choosing import choose_files
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import read_logs


def logbook_of(files: list[LogFile], rules: Rules) -> Logbook:
    """Raises ValueError with the cause, unless the files are one entry's log."""
    reading = read_logs(files, rules)
    choose_files(reading, rules)
    contest = enter(reading, rules, [])
    if len(contest.entries) != 1:
        causes = [refusal.note.text.en for _, refusal in reading.refused.values()]
        raise ValueError(causes[0] if causes else "it should hold one station's log")
    return Logbook.of(contest, contest.entries[0].call)


def recognised(
    recording: Path,
    survey: Survey,
    logbook: Logbook,
    model: str,
    cache: Path,
    kept: Path | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
    by_hand: float | None = None,
) -> Transcript | NotSearched:
    """`kept` holds the transcript between runs. Raises ValueError if it is another's, or the model cannot be had."""
    if not any(qso.spoken for qso in logbook.qsos):
        return "no_phone_qsos"
    with recording.open("rb") as file:
        transcript = Transcript(recording=hashlib.file_digest(file, "sha256").hexdigest(), model=model)
    if kept and kept.exists():
        try:
            earlier = Transcript.model_validate_json(kept.read_bytes())
        except ValueError as error:
            raise ValueError(f"{kept} is no transcript") from error
        if earlier.recording != transcript.recording:
            raise ValueError(f"{kept} is the transcript of another recording")
        transcript = earlier
    doubts = partial(doubts_in, transcript, logbook, survey, by_hand)
    if not speech.available(model):
        return transcript if transcript.complete else "no_speech_model"
    if transcript.complete and not doubts():
        return transcript
    from qsojudge_audio.speech.conversion import model_folder
    from qsojudge_audio.speech.whisper import Whisper

    try:
        whisper = Whisper(model_folder(model, cache))
    except speech.ModelUnavailable:
        if transcript.complete:
            return transcript
        raise
    for done in whisper.listen(recording, transcript, survey, doubts):
        on_progress(done)
        if kept:
            (unfinished := kept.with_name(f"{kept.name}.part")).write_text(
                transcript.model_dump_json(), encoding="utf-8"
            )
            unfinished.replace(kept)
    return transcript
