"""Scored runs."""

from contextlib import suppress
from datetime import timedelta

from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, func, select

from qsojudge_api.results import Flag, Results
from qsojudge_chassis.database import Database
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.tables import PreviewRun, Run, RunLines

MOST_RUNS = 5
"""More than one, as a request may have just been told the number of the one before."""

_FLAGS = TypeAdapter(list[Flag])


class _RunReplaced(Exception):
    """The run's lines were replaced by a later run's."""


def keep_preview(event: Event, results: str, session: Session) -> None:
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


def rows_of_run(event: Event, outcome: Outcome) -> tuple[Run, RunLines]:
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


@cached_until_erasure(16)
def results_json(database: Database, contest: str, revision: int) -> bytes:
    with database.read() as session:
        return session.exec(select(Run.results).where(Run.contest == contest, Run.revision == revision)).one().encode()


def outcome_of(database: Database, contest: str, revision: int) -> Outcome:
    """That run, or a later one if its lines have just made way."""
    try:
        return _outcome(database, contest, revision)
    except _RunReplaced:
        return latest_outcome(database, contest)[1]


def latest_outcome(database: Database, contest: str) -> tuple[int, Outcome]:
    while True:
        revision = latest_revision(database, contest) or 0
        with suppress(_RunReplaced):
            return revision, _outcome(database, contest, revision)


@cached_until_erasure(3)
def _outcome(database: Database, contest: str, revision: int) -> Outcome:
    with database.read() as session:
        run, lines = session.get_one(Run, (contest, revision)), session.get(RunLines, (contest, revision))
    if lines is None:
        raise _RunReplaced
    return Outcome(
        parcels.unpack(lines.parcel), Results.model_validate_json(run.results), _FLAGS.validate_json(run.flags)
    )


def flags_of(database: Database, contest: str, revision: int) -> list[Flag]:
    with database.read() as session:
        return _FLAGS.validate_json(
            session.exec(select(Run.flags).where(Run.contest == contest, Run.revision == revision)).one()
        )


def keep_run(session: Session, run: Run, lines: RunLines) -> None:
    session.exec(delete(RunLines).where(col(RunLines.contest) == run.contest))
    session.add_all([run, lines])
    latest = select(Run.revision).where(Run.contest == run.contest).order_by(col(Run.revision).desc())
    if oldest := session.exec(latest.offset(MOST_RUNS - 1)).first():
        session.exec(delete(Run).where(col(Run.contest) == run.contest, col(Run.revision) < oldest))
