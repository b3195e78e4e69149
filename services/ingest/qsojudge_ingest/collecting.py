"""After a change, reads the contest's current files and sends them on to be checked.

Every run starts from the stored bytes, through the same functions as `qsojudge judge`. So a change of
rules needs no special case, and an event's only message is "there is a newer revision".
"""

import asyncio

import polars as pl
from pydantic import JsonValue
from sqlmodel import Session

from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.entries import Entry
from qsojudge_domain.events import Event, EventType
from qsojudge_domain.lines import Contest
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.previews import with_the_change
from qsojudge_ingest.store.contests import contest_row
from qsojudge_ingest.store.recordings import recording_reports


async def collect(runtime: Runtime, event: Event) -> Commit:
    await runtime.bus.ready()
    events = []
    for each, parcel in await asyncio.to_thread(_packed, runtime, event):
        events.append(each.model_copy(update={"parcel": await runtime.bus.put(parcel)}))

    def commit(session: Session) -> None:
        for each in events:
            runtime.outbox.add(session, each)

    return commit


def _packed(runtime: Runtime, event: Event) -> list[tuple[Event, bytes]]:
    with runtime.database.read() as session:
        row = contest_row(session, event.contest)

        def sent(kind: EventType, contest: Contest, **data: JsonValue) -> tuple[Event, bytes]:
            return Event(type=kind, contest=row.id, revision=row.revision, data=data), parcels.pack(contest)

        contest = loaded(session, row)[0]
        if preview := event.data.get("preview"):
            # It is judged twice from one moment's logs, without its change and with it.
            sides = {"before": contest, "after": with_the_change(session, row, str(preview))}
            return [sent("logs.collected", each, preview=f"{preview}/{side}") for side, each in sides.items()]
        recorded = [report.call for report in recording_reports(session, row.id)]
        return [
            sent("logs.collected", contest),
            *([sent("logs.excerpted", _only(contest, recorded))] if recorded else []),
        ]


def _only(contest: Contest, calls: list[str]) -> Contest:
    """All that the audio service needs to know."""
    entries = [Entry(call=entry.call) for entry in contest.entries if entry.call in calls]
    return Contest(contest.rules, entries, contest.lines.filter(pl.col("entry").is_in(calls)), [])
