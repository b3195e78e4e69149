"""Checks each newest revision."""

import asyncio
from dataclasses import replace

from sqlmodel import Session

from qsojudge_api.statistics import Statistics  # noqa: F401 (release 0.1 had it here)
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_crosscheck.core import check, check_and_diagnose
from qsojudge_crosscheck.core.summary import Summary, summarise
from qsojudge_crosscheck.store.runs import keep_run
from qsojudge_crosscheck.store.tables import Run
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now


async def run_check(runtime: Runtime, event: Event) -> Commit:
    summary, parcel = await asyncio.to_thread(
        _checked, await runtime.bus.get(event.parcel or ""), "preview" in event.data
    )
    name = await runtime.bus.put(parcel, event.contest, event.revision)

    def commit(session: Session) -> None:
        if summary:
            keep_run(
                session,
                Run(
                    contest=event.contest, revision=event.revision, finished_at=now(), summary=summary.model_dump_json()
                ),
            )
        completed = Event(
            type="check.completed", contest=event.contest, revision=event.revision, parcel=name, data=event.data
        )
        runtime.outbox.add(session, completed)

    return commit


def _checked(parcel: bytes, preview: bool) -> tuple[Summary | None, bytes]:
    contest = parcels.unpack(parcel)
    checked = replace(contest, lines=check(contest)) if preview else check_and_diagnose(contest)
    return None if preview else summarise(checked), parcels.repack(parcel, contest, checked)
