"""Check runs."""

from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from qsojudge_chassis.runtime import Runtime
from qsojudge_crosscheck.core.summary import Summary
from qsojudge_crosscheck.store.tables import Run


def runs_latest_first(contest: str) -> SelectOfScalar[Run]:
    return select(Run).where(Run.contest == contest).order_by(col(Run.revision).desc())


def latest_summary(runtime: Runtime, contest: str) -> tuple[int, Summary]:
    with runtime.database.read() as session:
        run = session.exec(runs_latest_first(contest).limit(1)).first()
    if run is None:
        return 0, Summary(entries=0, lines=0, pairs=0, verdicts={}, activity=[], missing_logs=[])
    return run.revision, Summary.model_validate_json(run.summary)
