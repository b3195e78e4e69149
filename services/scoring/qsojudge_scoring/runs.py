"""Scores each checked revision, and loads stored runs."""

import asyncio
import time
from contextlib import suppress
from datetime import timedelta
from functools import lru_cache, partial
from typing import Annotated

from fastapi import Query
from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, func, select

from qsojudge_api.results import Flag, Results
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.problems import RETRY_SOON, ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_domain.text import Text
from qsojudge_scoring.core import Outcome, score
from qsojudge_scoring.tables import PreviewRun, Run, RunLines

Wait = Annotated[
    float, Query(ge=0, le=3600, description="Hold the answer for up to this many seconds, until it is current.")
]

_FLAGS = TypeAdapter(list[Flag])
_WAIT_FOR_FIRST_RUN = 5
_NOT_JUDGED_YET = ApiError(
    503, "not_judged_yet", Text("The contest has not been judged yet.", "Проверка ещё не выполнена."), RETRY_SOON
)


class _MadeWay(Exception):
    """The run's lines were replaced by a later run's."""


async def run_scoring(runtime: Runtime, event: Event) -> Commit:
    parcel = await runtime.bus.get(event.parcel or "")
    outcome = await asyncio.to_thread(lambda: score(parcels.unpack(parcel)))
    if "preview" in event.data:
        return partial(_keep_preview, event, outcome.results.model_dump_json())
    run, lines = await asyncio.to_thread(_rows, event, outcome)

    def commit(session: Session) -> None:
        session.exec(delete(RunLines).where(col(RunLines.contest) == event.contest))
        session.add_all([run, lines])
        runtime.outbox.add(session, Event(type="results.updated", contest=event.contest, revision=event.revision))

    return commit


def _keep_preview(event: Event, results: str, session: Session) -> None:
    session.exec(delete(PreviewRun).where(col(PreviewRun.finished_at) < now() - timedelta(days=1)))
    session.merge(
        PreviewRun(
            id=str(event.data["preview"]),
            contest=event.contest,
            revision=event.revision,
            finished_at=now(),
            results=results,
        )
    )


def _rows(event: Event, outcome: Outcome) -> tuple[Run, RunLines]:
    run = Run(
        contest=event.contest,
        revision=event.revision,
        finished_at=now(),
        results=outcome.results.model_dump_json(),
        flags=_FLAGS.dump_json(outcome.flags).decode(),
    )
    return run, RunLines(contest=event.contest, revision=event.revision, parcel=parcels.pack(outcome.contest))


def latest_revision(database: Database, contest: str) -> int | None:
    with database.read() as session:
        return session.exec(select(func.max(Run.revision)).where(Run.contest == contest)).one()


async def awaited_revision(runtime: Runtime, contest: str, caller: Caller, wait: float) -> tuple[int, bool]:
    """The latest run, and whether it has everything that was accepted before the request. Waits until it has."""
    started = time.monotonic()
    while True:
        revision = await asyncio.to_thread(latest_revision, runtime.database, contest)
        current = revision is not None and caller.contest is not None and revision >= caller.contest.revision
        waited = time.monotonic() - started
        if revision is not None and (current or caller.contest is None or waited >= wait):
            return revision, current
        if waited >= max(wait, _WAIT_FOR_FIRST_RUN):
            raise _NOT_JUDGED_YET
        await asyncio.sleep(min(0.03 + waited / 50, 0.5))


@lru_cache(maxsize=16)
def results_json(database: Database, contest: str, revision: int) -> bytes:
    with database.read() as session:
        return session.exec(select(Run.results).where(Run.contest == contest, Run.revision == revision)).one().encode()


def outcome_of(database: Database, contest: str, revision: int) -> Outcome:
    """That run, or a later one if its lines have just made way."""
    try:
        return _outcome(database, contest, revision)
    except _MadeWay:
        return latest_outcome(database, contest)[1]


def latest_outcome(database: Database, contest: str) -> tuple[int, Outcome]:
    while True:
        revision = latest_revision(database, contest) or 0
        with suppress(_MadeWay):
            return revision, _outcome(database, contest, revision)


@lru_cache(maxsize=3)
def _outcome(database: Database, contest: str, revision: int) -> Outcome:
    with database.read() as session:
        run, lines = session.get_one(Run, (contest, revision)), session.get(RunLines, (contest, revision))
    if lines is None:
        raise _MadeWay
    return Outcome(
        parcels.unpack(lines.parcel), Results.model_validate_json(run.results), _FLAGS.validate_json(run.flags)
    )


def flags_of(database: Database, contest: str, revision: int) -> list[Flag]:
    with database.read() as session:
        return _FLAGS.validate_json(
            session.exec(select(Run.flags).where(Run.contest == contest, Run.revision == revision)).one()
        )
