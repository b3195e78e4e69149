"""Wires the audio service together."""

from functools import partial

from fastapi import FastAPI

from qsojudge_audio import listening, logbooks, marks, recordings, worker
from qsojudge_chassis.app import service_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    return service_app("audio", settings, [recordings.router, listening.router, marks.router], _start)


def _start(runtime: Runtime) -> None:
    runtime.work_on(["logs.excerpted"], partial(logbooks.take_logs, runtime))
    # Two queues, so that a waveform or a new log need not wait for hours of transcribing.
    workers = runtime.settings.audio_workers
    for kind in ["work.examine"] * bool(workers) + ["work.transcribe"] * workers:
        runtime.take_from_queue(kind, partial(worker.work, runtime))
