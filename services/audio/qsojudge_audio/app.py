"""Wires the audio service together."""

from functools import partial

from fastapi import FastAPI
from sqlmodel import Session, select

from qsojudge_audio import logbooks, worker
from qsojudge_audio.erasing import delete_recordings
from qsojudge_audio.marks import follow_withdrawal, latest_decisions
from qsojudge_audio.routes import listening, marks, recordings
from qsojudge_audio.store.entries import RecordedEntry, want_analysis
from qsojudge_audio.store.tables import EntryRow
from qsojudge_chassis.app import service_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    return service_app("audio", settings, [recordings.router, listening.router, marks.router], _start)


def _start(runtime: Runtime) -> None:
    runtime.work_on(["logs.excerpted"], partial(logbooks.take_logs, runtime))
    runtime.consume("rulings", ["ruling.changed"], partial(follow_withdrawal, runtime))
    runtime.own_erasing = partial(delete_recordings, runtime)
    runtime.on_new_broker(partial(_send_again, runtime))
    # Two queues, so that a waveform or a new log need not wait for hours of transcribing.
    workers = runtime.settings.audio_workers
    for kind in ["work.examine"] * bool(workers) + ["work.transcribe"] * workers:
        runtime.take_from_queue(kind, partial(worker.work, runtime))


def _send_again(runtime: Runtime, session: Session) -> None:
    for row in session.exec(select(EntryRow)).all():
        runtime.database.lock_contest(session, row.contest)
        session.refresh(row)
        entry, row.reported = RecordedEntry(session, row), ""
        entry.report(runtime)
        for event in latest_decisions(entry):
            runtime.outbox.add(session, event)
        for recording in entry.recordings():
            if recording.transcribing or recording.examined < recording.wanted:
                recording.transcribing = False
                want_analysis(runtime, session, recording)
