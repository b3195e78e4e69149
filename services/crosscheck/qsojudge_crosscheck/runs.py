"""Check runs: made for each newest revision, and listed."""

import asyncio
from dataclasses import replace
from datetime import datetime

from fastapi import APIRouter
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import ContestId
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_crosscheck.core import check
from qsojudge_crosscheck.core.summary import Summary, summarise
from qsojudge_crosscheck.tables import Run
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now

router = APIRouter(tags=["checking"])


class RunInfo(Summary):
    revision: int
    finished_at: datetime


async def run_check(runtime: Runtime, event: Event) -> Commit:
    summary, parcel = await asyncio.to_thread(_checked, await runtime.bus.get(event.parcel or ""))
    completed = Event(
        type="check.completed", contest=event.contest, revision=event.revision, parcel=await runtime.bus.put(parcel)
    )

    def commit(session: Session) -> None:
        session.add(
            Run(contest=event.contest, revision=event.revision, finished_at=now(), summary=summary.model_dump_json())
        )
        runtime.outbox.add(session, completed)

    return commit


def _checked(parcel: bytes) -> tuple[Summary, bytes]:
    contest = parcels.unpack(parcel)
    checked = replace(contest, lines=check(contest))
    return summarise(checked), parcels.pack(checked)


@router.get("/v1/contests/{id}/runs")
def list_runs(contest: ContestId, runtime: Running) -> list[RunInfo]:
    """The check runs, the latest first. A burst of uploads makes few runs."""
    with runtime.database.read() as session:
        runs = session.exec(select(Run).where(Run.contest == contest).order_by(col(Run.revision).desc()))
        return [
            RunInfo(
                revision=run.revision, finished_at=run.finished_at, **dict(Summary.model_validate_json(run.summary))
            )
            for run in runs
        ]
