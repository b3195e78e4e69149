"""Keeps the logs of the entries that have recordings, as ingest sends them."""

import asyncio

from sqlmodel import Session, select

from qsojudge_audio.core.logbook import Logbook
from qsojudge_audio.store.entries import RecordedEntry, want_analysis
from qsojudge_audio.store.tables import EntryRow
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import parcels
from qsojudge_domain.events import Event
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.schedule import in_time


async def take_logs(runtime: Runtime, event: Event) -> Commit:
    rules, logbooks = await asyncio.to_thread(_read, await runtime.bus.get(event.parcel or ""))

    def commit(session: Session) -> None:
        runtime.database.lock_contest(session, event.contest)
        for row in session.exec(select(EntryRow).where(EntryRow.contest == event.contest)).all():
            entry, asked = RecordedEntry(session, row), rules.recordings.model_dump_json()
            changed = (row.rules, row.logbook) != (asked, logbooks.get(row.call))
            row.rules, row.logbook = asked, logbooks.get(row.call)
            for recording in entry.recordings():
                recording.late = recording.made_by == "entrant" and not in_time(
                    recording.received_at, rules.recording_due
                )
                if changed:
                    recording.analysis = None
                    want_analysis(runtime, session, recording)
            if not changed:  # or else it is done after the analysis
                entry.report(runtime)

    return commit


def _read(parcel: bytes) -> tuple[Rules, dict[str, str]]:
    contest = parcels.unpack(parcel)
    return contest.rules, {entry.call: Logbook.of(contest, entry.call).model_dump_json() for entry in contest.entries}
