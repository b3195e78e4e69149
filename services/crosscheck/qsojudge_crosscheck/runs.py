"""Checks each newest revision."""

import asyncio
from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache, partial

import polars as pl
from sqlmodel import Session

from qsojudge_api.statistics import Statistics  # noqa: F401 (release 0.1 had it here)
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_crosscheck.core import check_and_diagnose
from qsojudge_crosscheck.core.summary import Summary, summarise
from qsojudge_crosscheck.core.verdicts import before_rulings, with_rulings
from qsojudge_crosscheck.store.runs import keep_run
from qsojudge_crosscheck.store.tables import Run
from qsojudge_domain import parcels
from qsojudge_domain.events import Event, now
from qsojudge_domain.judging.mends import mends_in_force
from qsojudge_domain.lines import Contest


async def run_check(runtime: Runtime, event: Event) -> Commit:
    summary, parcel = await asyncio.to_thread(
        _checked, _carrier_of(event.contest), await runtime.bus.get(event.parcel or ""), "preview" in event.data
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


def _checked(carrier: parcels.Carrier, parcel: bytes, preview: bool) -> tuple[Summary | None, bytes]:
    contest, check = carrier.unpack(parcel), partial(_check, carrier.worked_out)
    checked = replace(contest, lines=check(contest)) if preview else check_and_diagnose(contest, check)
    return None if preview else summarise(checked), carrier.repack(parcel, contest, checked)


def _check(known: dict[Hashable, pl.DataFrame], contest: Contest) -> pl.DataFrame:
    """Most rulings change no pair and no verdict but their own, so the rest is kept while the logs, rules and mends stay.

    Two tables are kept: a run checks with the judges' mends, and then with the proposed ones too.
    """
    key = contest.rules.source, *(each.model_dump_json() for each in mends_in_force(contest.rulings))
    lines = known.pop(key, None)
    for older in list(known)[:-1]:
        del known[older]
    known[key] = before_rulings(contest) if lines is None else lines
    return with_rulings(known[key], contest)


@lru_cache(maxsize=2)
def _carrier_of(contest: str) -> parcels.Carrier:
    return parcels.Carrier()


def forget_contests(*_: object) -> None:
    _carrier_of.cache_clear()
