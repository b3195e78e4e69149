"""After a change, reads the contest's current files and sends them on to be checked.

Every run starts from the stored bytes, through the same functions as `qsojudge judge`. So a change of
rules needs no special case, and an event's only message is "there is a newer revision".
"""

import asyncio

from pydantic import JsonValue
from sqlmodel import Session

from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event
from qsojudge_ingest import previews, store


async def collect(runtime: Runtime, event: Event) -> Commit:
    await runtime.bus.ready()
    revision, packed = await asyncio.to_thread(_packed, runtime, event)
    events = [
        Event(
            type="logs.collected",
            contest=event.contest,
            revision=revision,
            parcel=await runtime.bus.put(parcel),
            data=data,
        )
        for data, parcel in packed
    ]

    def commit(session: Session) -> None:
        for each in events:
            runtime.outbox.add(session, each)

    return commit


def _packed(runtime: Runtime, event: Event) -> tuple[int, list[tuple[dict[str, JsonValue], bytes]]]:
    """A preview is judged twice from one moment's logs, without its change and with it."""
    with runtime.database.read() as session:
        row = store.contest_row(session, event.contest)
        as_it_is = parcels.pack(store.loaded(session, row)[0])
        if "preview" not in event.data:
            return row.revision, [({}, as_it_is)]
        preview = event.data["preview"]
        changed = parcels.pack(previews.with_the_change(session, row, str(preview)))
        return row.revision, [({"preview": f"{preview}/before"}, as_it_is), ({"preview": f"{preview}/after"}, changed)]
