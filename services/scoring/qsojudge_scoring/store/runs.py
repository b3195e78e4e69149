"""Scored runs."""

from datetime import timedelta

from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, func, select

from qsojudge_api.results import Flag
from qsojudge_chassis.database import Database
from qsojudge_domain.events import Event, now
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.tables import PreviewRun, Run, RunLines

MOST_RUNS = 5
"""More than one, as a request may have just been told the number of the one before."""

FLAGS = TypeAdapter(list[Flag])


def keep_preview(event: Event, results: str, session: Session) -> None:
    """Where the revision has been judged already, that run is the side `before`."""
    session.exec(delete(PreviewRun).where(col(PreviewRun.finished_at) < now() - timedelta(days=1)))
    sides = {str(event.data["preview"]): results}
    if (before := event.data.get("judged_side")) and (run := session.get(Run, (event.contest, event.revision))):
        sides[str(before)] = run.results
    for side, said in sides.items():
        session.merge(
            PreviewRun(id=side, contest=event.contest, revision=event.revision, finished_at=now(), results=said)
        )


def run_of(event: Event, outcome: Outcome) -> Run:
    return Run(
        contest=event.contest,
        revision=event.revision,
        finished_at=now(),
        results=outcome.results.model_dump_json(),
        flags=FLAGS.dump_json(outcome.flags).decode(),
    )


def latest_revision(database: Database, contest: str) -> int | None:
    with database.read() as session:
        return session.exec(select(func.max(Run.revision)).where(Run.contest == contest)).one()


@cached_until_erasure(16)
def results_json(database: Database, contest: str, revision: int) -> bytes:
    with database.read() as session:
        return session.exec(select(Run.results).where(Run.contest == contest, Run.revision == revision)).one().encode()


def flags_of(database: Database, contest: str, revision: int) -> list[Flag]:
    with database.read() as session:
        return FLAGS.validate_json(
            session.exec(select(Run.flags).where(Run.contest == contest, Run.revision == revision)).one()
        )


def keep_run(session: Session, run: Run, lines: RunLines) -> None:
    session.exec(delete(RunLines).where(col(RunLines.contest) == run.contest))
    session.add_all([run, lines])
    latest = select(Run.revision).where(Run.contest == run.contest).order_by(col(Run.revision).desc())
    if oldest := session.exec(latest.offset(MOST_RUNS - 1)).first():
        session.exec(delete(Run).where(col(Run.contest) == run.contest, col(Run.revision) < oldest))
