"""After a change, reads the contest's current files and sends them on to be checked.

Every run starts from what is stored, through the same functions as `qsojudge judge`. So a change of
rules needs no special case, and an event's only message is "there is a newer revision".
"""

import asyncio

import polars as pl
from pydantic import JsonValue
from sqlmodel import Session

from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.events import Event, EventType
from qsojudge_domain.lines import Contest
from qsojudge_ingest.loading import loaded, store_readings
from qsojudge_ingest.previews import with_the_change
from qsojudge_ingest.store.contests import contest_row, contest_to_change, rules_of
from qsojudge_ingest.store.readings import Parsed
from qsojudge_ingest.store.recordings import recording_reports
from qsojudge_ingest.store.renaming import renaming_of


async def collect(runtime: Runtime, event: Event) -> Commit:
    await runtime.bus.ready()
    events = []
    parsed, packed = await asyncio.to_thread(_packed, runtime, event)
    for each, parcel in packed:
        events.append(each.model_copy(update={"parcel": await runtime.bus.put(parcel, each.contest, each.revision)}))

    def commit(session: Session) -> None:
        if parsed.packed:
            store_readings(session, contest_to_change(runtime, session, event.contest), parsed)
        for each in events:
            runtime.outbox.add(session, each)

    return commit


def _packed(runtime: Runtime, event: Event) -> tuple[Parsed, list[tuple[Event, bytes]]]:
    with runtime.database.read() as session:
        row = contest_row(session, event.contest)

        def sent(kind: EventType, contest: Contest, **data: JsonValue) -> tuple[Event, bytes]:
            return Event(type=kind, contest=row.id, revision=row.revision, data=data), parcels.pack(contest)

        parsed = Parsed(rules_of(session, row))
        contest = loaded(session, row, parsed=parsed)[0]
        if preview := event.data.get("preview"):
            # It is judged twice from one moment's logs, without its change and with it.
            sides = {"before": contest, "after": with_the_change(session, row, str(preview))}
            return parsed, [sent("logs.collected", each, preview=f"{preview}/{side}") for side, each in sides.items()]
        judged = renaming_of(session, row.id).judged
        recorded = {report.call: judged(report.call) for report in recording_reports(session, row.id)}
        return parsed, [
            sent("logs.collected", contest),
            *([sent("logs.excerpted", _only(contest, recorded))] if recorded else []),
        ]


def _only(contest: Contest, calls: dict[str, str]) -> Contest:
    """All that the audio service needs to know. It has each recording under the call that the entry had then."""
    entered = {entry.call for entry in contest.entries}
    calls = {call: judged for call, judged in sorted(calls.items()) if judged in entered}
    lines = contest.lines.filter(pl.col("entry").is_in(list(calls.values())))
    logs = [lines.filter(entry=judged).with_columns(entry=pl.lit(call, WORD)) for call, judged in calls.items()]
    return Contest(contest.rules, [Entry(call=call) for call in calls], pl.concat([lines.clear(), *logs]), [])
