"""Keeps the marks and the rulings that they make in step."""

from sqlmodel import Session

from qsojudge_api.recordings import MarkKind
from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.store.entries import RecordedEntry
from qsojudge_audio.store.tables import MarkRow
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event

_ABSENT = "Нет на аудиозаписи (not on the recording)."


def decided_event(row: MarkRow, qso: LoggedQso, standing: list[MarkKind]) -> Event:
    absent = "absent" in standing
    note = row.note if row.mark == "absent" or not absent else None  # it may become a public reason
    decided = Event(type="recording.decided", contest=row.contest, actor=row.author, at=row.made_at)
    decided.id = f"mark-{row.id}-{row.made_at.timestamp()}"  # the same when it is sent again
    decided.data = {"call": row.call, "number": row.id, "mark": row.mark, "line": qso.line, "part": qso.part}
    decided.data |= {"qso": qso.key.model_dump(), "absent": absent, "reason": note or (_ABSENT if absent else None)}
    return decided


def follow_withdrawal(runtime: Runtime, session: Session, event: Event) -> None:
    """Once the ruling that an `absent` made is withdrawn, the QSO no longer counts as absent."""
    made = session.get(MarkRow, event.data["mark"]) if event.data.get("mark") else None
    if made is None:
        return
    runtime.database.lock_contest(session, made.contest)
    entry = RecordedEntry.of(session, made.contest, made.call)
    if all(each.mark == "two_signals" for each in entry.mark_rows() if each.qso == made.qso and each.id > made.id):
        same = made.model_dump(include={"contest", "call", "qso"})
        session.add(
            MarkRow(
                **same,
                mark="present",
                note=None,
                evidence=None,
                evidence_at=None,
                author=event.actor or "",
                made_at=event.at,
            )
        )
        entry.report(runtime)


def latest_decisions(entry: RecordedEntry) -> list[Event]:
    latest = {row.qso: row for row in entry.mark_rows()}
    marked = zip(entry.logbook.qsos, entry.marks(), strict=True)
    return [
        decided_event(row, qso, standing) for qso, standing in marked if (row := latest.get(qso.key.model_dump_json()))
    ]
