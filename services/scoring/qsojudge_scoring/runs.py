"""Scores each checked revision, and waits for one."""

import asyncio
from functools import partial

from sqlmodel import Session

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.erasing import last_erasure
from qsojudge_chassis.jobs import Afterwards, Commit
from qsojudge_chassis.problems import RETRY_SOON, ApiError
from qsojudge_chassis.runtime import Runtime, until
from qsojudge_domain.events import Event
from qsojudge_domain.text import Text
from qsojudge_scoring.core import score
from qsojudge_scoring.core.outcome import results_of
from qsojudge_scoring.store.outcomes import Held, carrier_of, offer, outcome_of, texts_in_memory
from qsojudge_scoring.store.runs import (
    keep_preview,
    keep_run,
    latest_revision,
    run_of,
)
from qsojudge_scoring.store.tables import RunLines
from qsojudge_scoring.store.texts import keep_texts, with_stored_texts, with_texts_named

_WAIT_FOR_FIRST_RUN = 20
"""Seconds. A new contest has no earlier run to show, and on a busy machine its first takes several."""


def _not_judged_yet() -> ApiError:
    return ApiError(
        503, "not_judged_yet", Text("The contest has not been judged yet.", "Проверка ещё не выполнена."), RETRY_SOON
    )


async def run_scoring(runtime: Runtime, event: Event) -> Commit:
    return await asyncio.to_thread(_scored, runtime, event, await runtime.bus.get(event.parcel or ""))


def _scored(runtime: Runtime, event: Event, parcel: bytes) -> Commit:
    with runtime.database.read() as session:
        erasure = last_erasure(session, event.contest)
        held = texts_in_memory(runtime.database, event.contest, erasure)
        checked = with_stored_texts(session, event.contest, carrier_of(event.contest).unpack(parcel), held)
    if "preview" in event.data:
        return partial(keep_preview, event, results_of(checked).model_dump_json())
    outcome = score(checked)
    run, kept = (
        run_of(event, outcome),
        carrier_of(event.contest).repack(parcel, checked, with_texts_named(outcome.contest)),
    )

    def commit(session: Session) -> Afterwards:
        keep_run(session, run, RunLines(contest=event.contest, revision=event.revision, parcel=kept))
        keep_texts(session, event.contest, {each.key: each.packed for each in outcome.contest.texts.values()})
        runtime.outbox.add(session, Event(type="results.updated", contest=event.contest, revision=event.revision))
        offer(event.contest, Held(event.revision, outcome), erasure)
        return partial(outcome_of, runtime.database, event.contest, event.revision)  # it lets go of the run before

    return commit


async def awaited_revision(runtime: Runtime, contest: str, caller: Caller, wait: float) -> tuple[int, bool]:
    """The latest run, and whether it has everything that was accepted before the request. Waits until it has."""
    revision: int | None = None

    def has_reached(wanted: int) -> bool:
        nonlocal revision
        revision = latest_revision(runtime.database, contest)
        return revision is not None and revision >= wanted

    await until(partial(has_reached, caller.contest.revision if caller.contest else 0), wait)
    if revision is None:
        await until(partial(has_reached, 0), _WAIT_FOR_FIRST_RUN - wait)
    if revision is None:
        raise _not_judged_yet()
    return revision, caller.contest is not None and revision >= caller.contest.revision
