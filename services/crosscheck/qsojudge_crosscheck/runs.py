"""Checks each newest revision."""

import asyncio
from dataclasses import replace
from functools import lru_cache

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
        _checker_of(event.contest).checked, await runtime.bus.get(event.parcel or ""), "preview" in event.data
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


class _Checker:
    """Most rulings change no pair and no verdict but their own, so the rest is kept while the logs, rules and mends stay."""

    def __init__(self) -> None:
        self._carrier = parcels.Carrier()
        self._logs_and_rules = b"", ""
        self._by_mends: dict[tuple[str, ...], pl.DataFrame] = {}

    def checked(self, parcel: bytes, preview: bool) -> tuple[Summary | None, bytes]:
        digest = parcels.digest_of_logs(parcel)
        if digest != self._logs_and_rules[0]:
            self._by_mends.clear()  # before another table is unpacked
        contest = self._carrier.unpack(parcel)
        if contest.rules.source != self._logs_and_rules[1]:
            self._by_mends.clear()
        self._logs_and_rules = digest, contest.rules.source
        checked = replace(contest, lines=self._check(contest)) if preview else check_and_diagnose(contest, self._check)
        return None if preview else summarise(checked), self._carrier.repack(parcel, contest, checked)

    def _check(self, contest: Contest) -> pl.DataFrame:
        """Two are kept: a run checks with the judges' mends, and then with the proposed ones too."""
        mends = tuple(each.model_dump_json() for each in mends_in_force(contest.rulings))
        lines = self._by_mends.pop(mends, None)
        self._by_mends = dict(list(self._by_mends.items())[-1:])
        self._by_mends[mends] = before_rulings(contest) if lines is None else lines
        return with_rulings(self._by_mends[mends], contest)


@lru_cache(maxsize=2)
def _checker_of(contest: str) -> _Checker:
    return _Checker()


def forget_contests(*_: object) -> None:
    _checker_of.cache_clear()
