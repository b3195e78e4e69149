"""Check runs."""

from sqlmodel import Session, col, delete, select, update
from sqlmodel.sql.expression import SelectOfScalar

from qsojudge_chassis.runtime import Runtime
from qsojudge_crosscheck.core.summary import Summary
from qsojudge_crosscheck.store.tables import Run
from qsojudge_domain.events import Event

MOST_RUNS = 20


def runs_latest_first(contest: str) -> SelectOfScalar[Run]:
    return select(Run).where(Run.contest == contest).order_by(col(Run.revision).desc())


def latest_summary(runtime: Runtime, contest: str) -> tuple[int, Summary]:
    with runtime.database.read() as session:
        run = session.exec(runs_latest_first(contest).limit(1)).first()
    if run is None:
        return 0, Summary(entries=0, lines=0, pairs=0, verdicts={}, activity=[], missing_logs=[])
    return run.revision, Summary.model_validate_json(run.summary)


def keep_run(session: Session, run: Run) -> None:
    session.add(run)
    latest = select(Run.revision).where(Run.contest == run.contest).order_by(col(Run.revision).desc())
    if oldest := session.exec(latest.offset(MOST_RUNS - 1)).first():
        session.exec(delete(Run).where(col(Run.contest) == run.contest, col(Run.revision) < oldest, ~col(Run.kept)))


def note_edition(session: Session, published: Event) -> None:
    session.exec(update(Run).filter_by(contest=published.contest, revision=published.revision).values(kept=True))
