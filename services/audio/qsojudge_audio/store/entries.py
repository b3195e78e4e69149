"""What the routes and the workers share: an entry with its recordings and marks, and telling others what changed."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Self, get_args

from sqlmodel import Session, col, select

from qsojudge_api.analyses import Analysis, FaultCount
from qsojudge_api.recordings import MarkKind
from qsojudge_audio.core import remarks
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.store.tables import EntryRow, MarkRow, RecordingRow
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.entries import Remark
from qsojudge_domain.events import Event, EventType
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.sounds import Fault
from qsojudge_domain.text import Text

_NO_LINE = Text(
    "The log of {call}, as far as it has reached this service, has no one claimed QSO on line {line}.",
    "В полученном службой отчёте {call} нет заявленной связи в строке {line}, или таких несколько.",
)


def recording_row(session: Session, contest: str, number: int) -> RecordingRow:
    row = session.get(RecordingRow, number)
    if row is None or row.contest != contest:
        raise not_found("recording", number)
    return row


def recording_to_change(database: Database, session: Session, contest: str, number: int) -> RecordingRow:
    database.lock_contest(session, contest)
    return recording_row(session, contest, number)


@dataclass
class RecordedEntry:
    """An entry, as this service knows it."""

    session: Session
    row: EntryRow

    @classmethod
    def of(cls, session: Session, contest: str, call: str) -> Self:
        row = session.get(EntryRow, (contest, call))
        if row is None:
            raise not_found("recording", call)
        return cls(session, row)

    @cached_property
    def rules(self) -> Recordings:
        return Recordings.model_validate_json(self.row.rules)

    @cached_property
    def logbook(self) -> Logbook:
        nothing = Logbook(call=self.row.call, claimed_qsos=0, qsos=[])
        return Logbook.model_validate_json(self.row.logbook) if self.row.logbook else nothing

    def qso(self, line: int, part: str | None) -> LoggedQso:
        found = [each for each in self.logbook.qsos if each.line == line and part in (None, each.part)]
        if len(found) != 1:
            raise ApiError(422, "no_such_line", _NO_LINE.fill(call=self.row.call, line=line))
        return found[0]

    def recordings(self) -> list[RecordingRow]:
        query = select(RecordingRow).filter_by(contest=self.row.contest, call=self.row.call)
        return list(self.session.exec(query.order_by(col(RecordingRow.id))))

    def mark_rows(self) -> list[MarkRow]:
        query = select(MarkRow).filter_by(contest=self.row.contest, call=self.row.call)
        return list(self.session.exec(query.order_by(col(MarkRow.id))))

    def marks(self) -> list[list[MarkKind]]:
        """What stands for each QSO of the logbook. Faults add up; `absent` and whatever was heard exclude each other."""
        standing: dict[str, set[str]] = defaultdict(set)
        for each in self.mark_rows():
            marks = standing[each.qso]
            if each.mark in ("cleared", "absent"):
                marks &= set() if each.mark == "cleared" else {"two_signals"}
            elif each.mark != "two_signals":
                marks.discard("absent")
            marks |= {each.mark} - {"cleared"}
        kinds = get_args(MarkKind)
        return [[kind for kind in kinds if kind in standing[qso.key.model_dump_json()]] for qso in self.logbook.qsos]

    def faulty_lines(self) -> dict[Fault, list[int]]:
        marked = list(zip(self.logbook.qsos, self.marks(), strict=True))
        return {fault: [qso.line for qso, marks in marked if fault in marks] for fault in remarks.FAULTS}

    def counts(self) -> list[FaultCount]:
        return remarks.counted(self.faulty_lines(), self.logbook.claimed_qsos, self.rules)

    def remarks_on(self, recording: RecordingRow) -> list[Remark]:
        if recording.made_by == "committee":
            return []
        found = remarks.remarks_on_file(recording.name, recording.call, recording.late, self.rules)
        if recording.analysis:
            found += remarks.remarks_on_sound(
                Analysis.model_validate_json(recording.analysis), self.logbook, self.rules
            )
        return found

    def report(self, runtime: Runtime) -> None:
        """Tell ingest what has come and what the judges should know, if any of it is new."""
        own = [each for each in self.recordings() if each.made_by == "entrant"]
        found = [
            *(self.remarks_on(own[-1]) if own else []),
            *remarks.remarks_on_counts(self.counts(), self.faulty_lines()),
        ]
        said = {
            "received": [each.received_at.isoformat() for each in own],
            "remarks": [each.model_dump(mode="json") for each in found],
        }
        if (written := json.dumps(said)) != self.row.reported:
            self.row.reported, self.row.reports = written, self.row.reports + 1
            data = said | {"call": self.row.call, "number": self.row.reports}
            runtime.outbox.add(
                self.session,
                Event.model_validate({"type": "recording.reported", "contest": self.row.contest, "data": data}),
            )


def announce(
    runtime: Runtime, session: Session, kind: EventType, row: RecordingRow, actor: str | None = None, **data: str
) -> None:
    runtime.outbox.add(
        session,
        Event(type=kind, contest=row.contest, actor=actor, data={"call": row.call, "recording": row.id, **data}),
    )


def want_analysis(runtime: Runtime, session: Session, row: RecordingRow) -> None:
    row.wanted, row.failure = row.wanted + 1, None
    announce(runtime, session, "work.examine", row)
