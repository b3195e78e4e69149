"""Check runs: made for each newest revision, and listed."""

import asyncio
from dataclasses import replace

from fastapi import APIRouter
from sqlmodel import Session, col, select
from sqlmodel.sql.expression import SelectOfScalar

from qsojudge_api.pages import Page
from qsojudge_api.statistics import MissingLog, RunInfo, Statistics, Totals
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.paging import Paging
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_crosscheck.core import check
from qsojudge_crosscheck.core.summary import Summary, summarise
from qsojudge_crosscheck.tables import Run
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_domain.verdicts import Verdict

router = APIRouter(tags=["checking"])


async def run_check(runtime: Runtime, event: Event) -> Commit:
    summary, parcel = await asyncio.to_thread(_checked, await runtime.bus.get(event.parcel or ""))
    name = await runtime.bus.put(parcel)

    def commit(session: Session) -> None:
        if "preview" not in event.data:
            session.add(
                Run(
                    contest=event.contest, revision=event.revision, finished_at=now(), summary=summary.model_dump_json()
                )
            )
        completed = Event(
            type="check.completed", contest=event.contest, revision=event.revision, parcel=name, data=event.data
        )
        runtime.outbox.add(session, completed)

    return commit


def _checked(parcel: bytes) -> tuple[Summary, bytes]:
    contest = parcels.unpack(parcel)
    checked = replace(contest, lines=check(contest))
    return summarise(checked), parcels.pack(checked)


def _latest_first(contest: str) -> SelectOfScalar[Run]:
    return select(Run).where(Run.contest == contest).order_by(col(Run.revision).desc())


def _latest(runtime: Runtime, contest: str) -> tuple[int, Summary]:
    with runtime.database.read() as session:
        run = session.exec(_latest_first(contest).limit(1)).first()
    if run is None:
        return 0, Summary(entries=0, lines=0, pairs=0, verdicts={}, activity=[], missing_logs=[])
    return run.revision, Summary.model_validate_json(run.summary)


@router.get("/v1/contests/{id}/runs")
def list_runs(contest: ContestId, runtime: Running, paging: Paging) -> Page[RunInfo]:
    """The check runs, the latest first. A burst of uploads makes few runs."""

    def info(run: Run) -> RunInfo:
        return RunInfo(
            revision=run.revision, finished_at=run.finished_at, **dict(Totals.model_validate_json(run.summary))
        )

    with runtime.database.read() as session:
        return paging.of_query(session, _latest_first(contest), info)


@router.get("/v1/contests/{id}/missing-logs")
def list_missing_logs(contest: ContestId, runtime: Running, paging: Paging) -> Page[MissingLog]:
    """Stations that sent no log, those that would confirm the most QSOs first."""
    return paging.of(_latest(runtime, contest)[1].missing_logs)


@router.get("/v1/contests/{id}/statistics")
def get_statistics(contest: ContestId, runtime: Running, caller: WhoCalls) -> Statistics:
    """QSOs by minute and band, and error rates by kind, as of the latest run."""
    revision, summary = _latest(runtime, contest)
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
