"""After a change, reads the contest's current files and sends them on to be checked.

Every run starts from the stored bytes, through the same functions as `qsojudge judge`. So a change of
rules needs no special case, and an event's only message is "there is a newer revision".
"""

import asyncio

from sqlmodel import Session

from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event
from qsojudge_ingest import store


async def collect(runtime: Runtime, event: Event) -> Commit:
    await runtime.bus.ready()
    revision, parcel = await asyncio.to_thread(_packed, runtime, event.contest)
    collected = Event(
        type="logs.collected", contest=event.contest, revision=revision, parcel=await runtime.bus.put(parcel)
    )

    def commit(session: Session) -> None:
        runtime.outbox.add(session, collected)

    return commit


def _packed(runtime: Runtime, contest: str) -> tuple[int, bytes]:
    with runtime.database.read() as session:
        row = store.contest_row(session, contest)
        return row.revision, parcels.pack(store.loaded(session, row)[0])
