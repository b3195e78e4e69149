"""After a change, reads the contest's current files and sends them on to be checked.

Every run goes through the same functions as `qsojudge judge`. So a change of rules needs no special case, and an event's only
message is "there is a newer revision". What is remembered between runs only saves unpacking, describing and sending.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import polars as pl
from pydantic import JsonValue
from sqlmodel import Session, select

from qsojudge_chassis.erasing import last_erasure
from qsojudge_chassis.jobs import Commit
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain import log_texts, parcels
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import Entry
from qsojudge_domain.events import Event, EventType
from qsojudge_domain.lines import Contest
from qsojudge_ingest.core.packing import version_of
from qsojudge_ingest.loading import loaded, store_readings
from qsojudge_ingest.previews import with_the_change
from qsojudge_ingest.store.contests import contest_row, contest_to_change, make_up_for_lost_parcel, rules_of
from qsojudge_ingest.store.readings import Parsed, text_of
from qsojudge_ingest.store.recordings import recording_reports
from qsojudge_ingest.store.renaming import renaming_of
from qsojudge_ingest.store.tables import ContestRow, Submission

_CONTESTS_REMEMBERED = 2
_Parcels = list[tuple[Event, bytes]]
_TextOf = Callable[[Entry], pl.Series]


@dataclass
class _Memory:
    erasure: int
    parsed: Parsed
    sent: dict[int, frozenset[str]] = field(default_factory=dict)
    """The keys of each revision's texts, from the latest that scoring has stored."""
    scored: int = 0
    carrier: parcels.Carrier = field(default_factory=parcels.Carrier)
    files: frozenset[int | None] = frozenset()
    """Those whose table the carrier holds."""


class Collector:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._memories: dict[str, _Memory] = {}

    async def collect(self, event: Event) -> Commit:
        runtime, events = self._runtime, []
        await runtime.bus.ready()
        parsed, packed = await asyncio.to_thread(self._packed, event)
        for each, parcel in packed:
            events.append(
                each.model_copy(update={"parcel": await runtime.bus.put(parcel, each.contest, each.revision)})
            )

        def commit(session: Session) -> None:
            if parsed.packed:
                store_readings(session, contest_to_change(runtime, session, event.contest), parsed)
            for each in events:
                runtime.outbox.add(session, each)

        return commit

    def note_results(self, _: Session, event: Event) -> None:
        if memory := self._memories.get(event.contest):
            memory.scored = max(memory.scored, event.revision)

    def note_loss(self, session: Session, event: Event) -> None:
        self.forget(event.contest)
        make_up_for_lost_parcel(self._runtime, session, event)

    def forget(self, contest: str) -> None:
        self._memories.pop(contest, None)

    def _memory(self, session: Session, row: ContestRow, afresh: bool) -> _Memory:
        erasure, rules, memory = last_erasure(session, row.id), rules_of(session, row), self._memories.pop(row.id, None)
        if afresh or memory is None or memory.erasure != erasure:
            memory = _Memory(erasure, Parsed(rules))
        if memory.parsed.rules.source != rules.source:
            memory.parsed = Parsed(rules)
        files = frozenset(session.exec(select(Submission.id).filter_by(contest=row.id, state="current")))
        if files != memory.files:  # no column will be the same, so the old table goes before the new one is made
            memory.files, memory.carrier = files, parcels.Carrier()
        self._memories[row.id] = memory
        for contest in list(self._memories)[:-_CONTESTS_REMEMBERED]:
            self.forget(contest)
        return memory

    def _packed(self, event: Event) -> tuple[Parsed, _Parcels]:
        with self._runtime.database.read() as session:
            row = contest_row(session, event.contest)
            memory = self._memory(session, row, afresh=event.data.get("change") == "rejudged")
            known = memory.parsed
            parsed = Parsed(
                known.rules, unpacked=dict(known.unpacked), described=dict(known.described), with_texts=False
            )
            if preview := event.data.get("preview"):
                return parsed, _of_a_preview(session, row, str(preview), parsed, memory)
            contest, reading = loaded(session, row, parsed=parsed)
            memory.parsed = parsed.of_only(reading.logs)
            text = partial(_text, session, parsed, {log.sha256: number for number, log in reading.logs.items()})
            del reading
            judged = renaming_of(session, row.id).judged
            recorded = {report.call: judged(report.call) for report in recording_reports(session, row.id)}
            packed = [(_event(row, "logs.collected"), _with_new_texts(contest, text, row.revision, memory))]
            if recorded:
                packed.append((_event(row, "logs.excerpted"), parcels.pack(_only(contest, text, recorded))))
            return parsed, packed


def _event(row: ContestRow, kind: EventType, **data: JsonValue) -> Event:
    return Event(type=kind, contest=row.id, revision=row.revision, data=data)


def _text(session: Session, parsed: Parsed, numbers: dict[str, int], entry: Entry) -> pl.Series:
    return pl.concat(text_of(session, numbers[each.sha256], each.sha256, parsed) for each in entry.files)


def _with_new_texts(contest: Contest, text: _TextOf, revision: int, memory: _Memory) -> bytes:
    """If scoring lacks one after all, it says that the parcel is lost, and the next has them all."""
    scored = memory.scored
    contest = log_texts.with_texts_apart(contest, text, version_of(contest.rules), memory.sent.get(scored, frozenset()))
    memory.sent = {number: keys for number, keys in memory.sent.items() if number >= scored}
    memory.sent[revision] = frozenset(each.key for each in contest.texts.values())
    return memory.carrier.pack(contest)


def _of_a_preview(session: Session, row: ContestRow, preview: str, parsed: Parsed, memory: _Memory) -> _Parcels:
    """One moment's logs are judged without its change and with it."""

    def side(name: str, contest: Contest, **data: JsonValue) -> tuple[Event, bytes]:
        event = _event(row, "logs.collected", preview=f"{preview}/{name}", **data)
        return event, memory.carrier.pack(contest)

    if memory.scored == row.revision:
        return [side("after", with_the_change(session, row, preview, parsed), judged_side=f"{preview}/before")]
    return [
        side("before", loaded(session, row, parsed=parsed)[0]),
        side("after", with_the_change(session, row, preview, parsed)),
    ]


def _only(contest: Contest, text: _TextOf, calls: dict[str, str]) -> Contest:
    """All that the audio service needs to know. It has each recording under the call that the entry had then."""
    entered = {entry.call: entry for entry in contest.entries}
    calls = {call: judged for call, judged in sorted(calls.items()) if judged in entered}
    lines = contest.lines.filter(pl.col("entry").is_in(list(calls.values())))
    logs = [
        lines.filter(entry=judged).with_columns(entry=pl.lit(call, WORD), text=text(entered[judged]))
        for call, judged in calls.items()
    ]
    return Contest(contest.rules, [Entry(call=call) for call in calls], pl.concat([lines.clear(), *logs]), [])
