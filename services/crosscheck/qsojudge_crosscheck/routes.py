"""Check runs, missing logs and statistics."""

from fastapi import APIRouter

from qsojudge_api.pages import Page
from qsojudge_api.statistics import MissingLog, RunInfo, Statistics, Totals
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.runtime import Running
from qsojudge_crosscheck.store.runs import latest_summary, runs_latest_first
from qsojudge_crosscheck.store.tables import Run
from qsojudge_domain.verdicts import Verdict

router = APIRouter(tags=["checking"])


@router.get("/v1/contests/{id}/runs")
def list_runs(contest: ContestId, runtime: Running, paging: Paging) -> Page[RunInfo]:
    """The check runs, the latest first. Only the last 20 are kept, and those of editions."""

    def info(run: Run) -> RunInfo:
        return RunInfo(
            revision=run.revision, finished_at=run.finished_at, **dict(Totals.model_validate_json(run.summary))
        )

    with runtime.database.read() as session:
        return paging.of_query(session, runs_latest_first(contest), info)


@router.get("/v1/contests/{id}/missing-logs")
def list_missing_logs(contest: ContestId, runtime: Running, paging: Paging) -> Page[MissingLog]:
    """Stations that sent no log, those that would confirm the most QSOs first."""
    return paging.of(latest_summary(runtime, contest)[1].missing_logs)


@router.get("/v1/contests/{id}/statistics")
def get_statistics(contest: ContestId, runtime: Running, caller: WhoCalls) -> Statistics:
    """QSOs by minute and band, and error rates by kind, as of the latest run."""
    revision, summary = latest_summary(runtime, contest)
    shown = caller.judges or caller.logs_are_in
    rates = {
        verdict: round(count / summary.lines, 6) for verdict, count in summary.verdicts.items() if verdict != Verdict.OK
    }
    return Statistics(
        revision=revision,
        entries=summary.entries,
        lines=summary.lines,
        activity=summary.activity,
        verdicts=summary.verdicts if shown else None,
        error_rates=rates if shown else None,
    )
