"""One piece of analysis, as a process. If it fails, it prints the cause."""

import os
import sys
import time
import traceback
from dataclasses import dataclass
from functools import partial

from sqlalchemy.exc import OperationalError

from qsojudge_api.analyses import NotSearched
from qsojudge_audio import speech, worker
from qsojudge_audio.core.analysis import analyse, doubts_in
from qsojudge_audio.core.media import BadRecording
from qsojudge_audio.core.morse.reading import read_morse
from qsojudge_audio.core.survey import Survey, survey
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_audio.store.entries import RecordedEntry, recording_row, recording_to_change
from qsojudge_audio.store.tables import RecordingRow, Sound
from qsojudge_chassis.blobs import Blobs
from qsojudge_chassis.database import Database
from qsojudge_chassis.platforms import lower_priority, when_input_ends
from qsojudge_chassis.problems import StorageError
from qsojudge_chassis.settings import Settings


@dataclass
class Step:
    settings: Settings
    database: Database
    contest: str
    number: int
    shown_at: float = 0

    def examine(self) -> None:
        """Quick but for the first time: surveys the file, and compares the log with whatever has been recognised."""
        with self.database.read() as session:
            row = recording_row(session, self.contest, self.number)
            entry = RecordedEntry.of(session, row.contest, row.call)
            logbook, rules = entry.logbook, entry.rules
        if row.analysed_for == row.wanted:
            return
        surveyed, transcript = self._sound(row)
        if surveyed.morse is None and logbook.keyed and row.made_by != "committee":
            surveyed.morse = read_morse(Blobs(self.settings).path(row.sha256), surveyed.stereo, self._show)
            with self.database.write() as session:
                recording_to_change(self.database, session, self.contest, self.number)  # unless it was erased meanwhile
                session.get_one(Sound, row.sha256).survey = surveyed.model_dump_json()
        recognised: Transcript | NotSearched = transcript
        has_model = speech.available(self.settings.speech_model)
        if not logbook.qsos:
            recognised = "no_log"
        elif row.made_by == "committee":
            recognised = "evidence"
        elif not any(qso.spoken for qso in logbook.qsos):
            recognised = "no_phone_qsos"
        elif not transcript.complete:
            recognised = "no_speech_model" if not has_model else "model_failed" if row.model_failure else "not_yet"
        elif has_model and not row.model_failure and doubts_in(transcript, logbook, surveyed, row.start_by_hand):
            recognised = "not_yet"
        analysis = analyse(logbook, rules, surveyed, recognised, row.start_by_hand).model_dump_json()
        with self.database.write() as session:
            now = recording_to_change(self.database, session, self.contest, self.number)
            if now.wanted == row.wanted:
                now.analysis, now.analysed_for = analysis, row.wanted

    def transcribe(self) -> None:
        """Saves as it goes, so that whoever takes it up again goes on from there."""
        from qsojudge_audio.speech.conversion import model_folder
        from qsojudge_audio.speech.whisper import Whisper

        with self.database.read() as session:
            row = recording_row(session, self.contest, self.number)
            logbook = RecordedEntry.of(session, row.contest, row.call).logbook
        surveyed, transcript = self._sound(row)
        doubts = partial(doubts_in, transcript, logbook, surveyed, row.start_by_hand)
        whisper = Whisper(model_folder(self.settings.speech_model, self.settings.model_cache))
        for done in whisper.listen(Blobs(self.settings).path(row.sha256), transcript, surveyed, doubts):
            with self.database.write() as session:
                self.database.lock(session, f"sound/{row.sha256}")
                sound = session.get_one(Sound, row.sha256)
                if (
                    not transcript.complete
                    and sound.transcript
                    and Transcript.model_validate_json(sound.transcript).complete
                ):
                    return  # another worker was given the same file
                sound.transcript = transcript.model_dump_json()
                session.get_one(RecordingRow, self.number).tries = 0
            self._show(done)

    def _sound(self, row: RecordingRow) -> tuple[Survey, Transcript]:
        with self.database.read() as session:
            sound = session.get(Sound, row.sha256)
        if sound is None:
            made = Sound(
                sha256=row.sha256, survey=survey(Blobs(self.settings).path(row.sha256), self._show).model_dump_json()
            )
            with self.database.write() as session:
                recording_to_change(self.database, session, self.contest, self.number)  # unless it was erased meanwhile
                self.database.lock(session, f"sound/{row.sha256}")
                session.add(sound := session.get(Sound, row.sha256) or made)
        begun = Transcript(recording=row.sha256, model=self.settings.speech_model)
        return Survey.model_validate_json(sound.survey), Transcript.model_validate_json(
            sound.transcript
        ) if sound.transcript else begun

    def _show(self, progress: float) -> None:
        if time.monotonic() > self.shown_at + 1:
            self.shown_at = time.monotonic()
            with self.database.write() as session:
                session.get_one(RecordingRow, self.number).progress = round(min(1, progress), 3)


def main(kind: str, contest: str, number: str) -> int:
    settings = Settings.model_validate_json(sys.stdin.buffer.readline())
    when_input_ends(partial(os._exit, worker.CRASHED))
    step = Step(settings, Database(settings, "audio"), contest, int(number))
    try:
        if kind == "work.transcribe":
            lower_priority()
            step.transcribe()
        else:
            step.examine()
    except (BadRecording, speech.ModelUnavailable) as error:
        print(error)
        return worker.HOPELESS
    except (StorageError, OperationalError) as error:
        print(getattr(error, "orig", error))
        return worker.STORAGE_AWAY
    except Exception as error:
        traceback.print_exc()
        print(repr(error))
        return worker.CRASHED
    return worker.DONE


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
