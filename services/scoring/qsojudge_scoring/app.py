"""Wires the scoring service together."""

from functools import partial

from fastapi import FastAPI

from qsojudge_chassis.app import service_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_scoring.editions import recall_editions
from qsojudge_scoring.erasing import erase_from_parcels
from qsojudge_scoring.routes import downloads, editions, flags, previews, protests, qsos, results
from qsojudge_scoring.runs import run_scoring


def create_app(settings: Settings) -> FastAPI:
    return service_app(
        "scoring",
        settings,
        [each.router for each in (results, qsos, flags, previews, editions, protests, downloads)],
        _start,
    )


def _start(runtime: Runtime) -> None:
    runtime.work_on(["check.completed"], partial(run_scoring, runtime))
    runtime.own_erasing = erase_from_parcels
    recall_editions(runtime)
