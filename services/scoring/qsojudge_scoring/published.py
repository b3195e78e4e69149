"""Which results a caller is shown: a published edition, or the judges' latest run."""

import asyncio
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

from fastapi import Depends, Query
from sqlmodel import func, select

from qsojudge_api.editions import EditionInfo
from qsojudge_api.results import Results
from qsojudge_chassis.callers import Caller, ContestId, WhoCalls
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Running, Runtime
from qsojudge_domain import parcels
from qsojudge_domain.text import Text
from qsojudge_scoring import runs
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.tables import Edition, EditionFiles, Run

_NOT_PUBLISHED = Text("The results have not been published yet.", "Результаты ещё не опубликованы.")


@dataclass(frozen=True)
class Shown:
    database: Database
    contest: str
    revision: int
    current: bool
    edition: EditionInfo | None

    def results_json(self) -> bytes:
        if self.edition:
            return _edition_results(self.database, self.contest, self.edition.number)
        return runs.results_json(self.database, self.contest, self.revision)

    def outcome(self) -> Outcome:
        if self.edition:
            return _edition_outcome(self.database, self.contest, self.edition.number)
        return runs.outcome_of(self.database, self.contest, self.revision)


@dataclass(frozen=True)
class Asked:
    runtime: Runtime
    contest: str
    caller: Caller
    wait: float
    edition: int | None

    async def shown(self, call: str | None = None) -> Shown:
        """Judges see the latest run. Once the logs are in, so do dashboards, and an entrant their own `call`
        until there is an edition. Everybody else sees the latest edition.
        """
        caller, database = self.caller, self.runtime.database
        if self.edition or not (caller.judges or (caller.role == "dashboard" and caller.logs_are_in)):
            latest, judged = await asyncio.to_thread(latest_numbers, database, self.contest)
            if self.edition and self.edition > latest:
                raise not_found("edition", self.edition)
            if latest:
                edition = await asyncio.to_thread(edition_info, database, self.contest, self.edition or latest)
                return Shown(database, self.contest, edition.revision, edition.revision >= judged, edition)
            if not (call and caller.call == call and caller.logs_are_in):
                raise ApiError(403 if judged or caller.contest else 404, "not_published", _NOT_PUBLISHED)
        revision, current = await runs.awaited_revision(self.runtime, self.contest, caller, self.wait)
        return Shown(database, self.contest, revision, current, None)

    async def with_entry(self, call: str) -> tuple[Shown, Outcome]:
        shown = await self.shown(call)
        outcome = await asyncio.to_thread(shown.outcome)
        if call not in outcome.entries:
            raise not_found("entry", call)
        return shown, outcome


async def _asked(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    wait: runs.Wait = 0,
    edition: Annotated[int | None, Query(ge=1, le=10**9, description="A published edition's number.")] = None,
) -> Asked:
    return Asked(runtime, contest, caller, wait, edition)


Asking = Annotated[Asked, Depends(_asked)]


def latest_numbers(database: Database, contest: str) -> tuple[int, int]:
    """Of the latest edition, and of the latest revision judged; 0 for none."""
    edition = select(func.max(Edition.number)).where(Edition.contest == contest).scalar_subquery()
    revision = select(func.max(Run.revision)).where(Run.contest == contest).scalar_subquery()
    with database.read() as session:
        found = session.exec(select(edition, revision)).one()
    return found[0] or 0, found[1] or 0


@lru_cache(maxsize=64)
def edition_info(database: Database, contest: str, number: int) -> EditionInfo:
    with database.read() as session:
        return EditionInfo.model_validate_json(
            session.exec(select(Edition.info).filter_by(contest=contest, number=number)).one()
        )


@lru_cache(maxsize=16)
def _edition_results(database: Database, contest: str, number: int) -> bytes:
    with database.read() as session:
        return session.exec(select(Edition.results).filter_by(contest=contest, number=number)).one().encode()


@lru_cache(maxsize=3)
def _edition_outcome(database: Database, contest: str, number: int) -> Outcome:
    with database.read() as session:
        parcel = session.exec(select(EditionFiles.parcel).filter_by(contest=contest, number=number)).one()
    return Outcome(parcels.unpack(parcel), Results.model_validate_json(_edition_results(database, contest, number)), [])
