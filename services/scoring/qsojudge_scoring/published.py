"""Which results a caller is shown: a published edition, or the judges' latest run."""

import asyncio
from dataclasses import dataclass

from qsojudge_api.editions import EditionInfo
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.text import Text
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.runs import awaited_revision
from qsojudge_scoring.store.editions import edition_info, edition_results, latest_numbers
from qsojudge_scoring.store.outcomes import edition_outcome, outcome_of
from qsojudge_scoring.store.runs import results_json

_NOT_PUBLISHED = Text("The results have not been published yet.", "Результаты ещё не опубликованы.")


@dataclass(frozen=True)
class ResultsView:
    database: Database
    contest: str
    revision: int
    current: bool
    edition: EditionInfo | None

    def results_json(self) -> bytes:
        if self.edition:
            return edition_results(self.database, self.contest, self.edition.number)
        return results_json(self.database, self.contest, self.revision)

    def outcome(self) -> Outcome:
        if self.edition:
            return edition_outcome(self.database, self.contest, self.edition.number)
        return outcome_of(self.database, self.contest, self.revision).outcome


@dataclass(frozen=True)
class ResultsQuery:
    runtime: Runtime
    contest: str
    caller: Caller
    wait: float
    edition: int | None

    async def shown(self, call: str | None = None) -> ResultsView:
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
                current = caller.contest is not None and edition.revision >= caller.contest.results_revision
                return ResultsView(database, self.contest, edition.revision, current, edition)
            if not (call and caller.call == call and caller.logs_are_in):
                raise ApiError(403 if judged or caller.contest else 404, "not_published", _NOT_PUBLISHED)
        revision, current = await awaited_revision(self.runtime, self.contest, caller, self.wait)
        return ResultsView(database, self.contest, revision, current, None)

    async def with_entry(self, call: str, part: str | None = None) -> tuple[ResultsView, Outcome]:
        shown = await self.shown(call)
        outcome = await asyncio.to_thread(shown.outcome)
        try:
            outcome.entry(call, part)
        except KeyError:
            raise not_found("entry", f"{call} ({part})" if part else call) from None
        return shown, outcome
