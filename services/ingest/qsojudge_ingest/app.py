"""Wires the ingest service together."""

from datetime import timedelta
from functools import partial

from fastapi import FastAPI

from qsojudge_chassis.app import service_app
from qsojudge_chassis.runtime import Runtime
from qsojudge_chassis.settings import Settings
from qsojudge_ingest.collecting import Collector
from qsojudge_ingest.recordings import take_mark, take_report
from qsojudge_ingest.routes import (
    contests,
    erasures,
    letters,
    marks,
    owners,
    previews,
    rulings,
    screenshots,
    submissions,
    uploads,
)
from qsojudge_ingest.store.contests import follow_editions, judge_all_again
from qsojudge_ingest.upgrading import judge_under_this_version


def create_app(settings: Settings) -> FastAPI:
    return service_app(
        "ingest",
        settings,
        [
            contests.router,
            uploads.router,
            submissions.router,
            screenshots.router,
            rulings.router,
            previews.router,
            marks.router,
            owners.router,
            erasures.router,
            letters.router,
        ],
        _start,
    )


def _start(runtime: Runtime) -> None:
    collector = Collector(runtime)
    runtime.own_erasing = lambda _, erasure: collector.forget(erasure.contest)
    runtime.consume("results", ["results.updated"], collector.note_results)
    runtime.consume("reports", ["recording.reported"], partial(take_report, runtime))
    runtime.consume("marks", ["recording.decided"], partial(take_mark, runtime))
    runtime.consume("editions", ["results.published"], partial(follow_editions, runtime))
    runtime.consume("noted-editions", ["edition.noted"], partial(follow_editions, runtime))
    runtime.consume("lost-parcels", ["parcel.lost"], collector.note_loss)
    judge_under_this_version(runtime)
    runtime.on_new_broker(partial(judge_all_again, runtime))
    runtime.work_on(
        ["contest.changed", "entry.changed", "ruling.changed", "preview.requested"],
        collector.collect,
        quiet=timedelta(seconds=0.04),
    )
