"""Wires the crosscheck service together."""

from functools import partial

from fastapi import FastAPI

from qsojudge_chassis.app import service_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_crosscheck import routes, runs
from qsojudge_crosscheck.store.runs import note_edition


def create_app(settings: Settings) -> FastAPI:
    return service_app("crosscheck", settings, [routes.router], _start)


def _start(runtime: Runtime) -> None:
    runtime.work_on(["logs.collected"], partial(runs.run_check, runtime))
    runtime.own_erasing = runs.forget_contests
    runtime.consume("editions", ["results.published"], note_edition)
