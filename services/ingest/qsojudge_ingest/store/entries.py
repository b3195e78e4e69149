"""Entries and their owners."""

import uuid
from collections.abc import Collection
from dataclasses import replace

from sqlmodel import Session, col, delete, or_, select, update

from qsojudge_domain.callsigns import home_call
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.contents import contents
from qsojudge_ingest.core.intake import File, Holding, is_late
from qsojudge_ingest.store.readings import Parsed, reading_of
from qsojudge_ingest.store.rulings import ruling_of
from qsojudge_ingest.store.tables import EntryRow, MarkRow, RecordingReport, RulingRow, Screenshot, Submission


def new_owner() -> str:
    return uuid.uuid4().hex


def as_file(submission: Submission, rules: Rules) -> File:
    return File(
        submission.id or 0,
        submission.call,
        submission.alias,
        submission.part,
        submission.sha256,
        submission.received_at,
        late=is_late(submission.received_at, rules) and not submission.excused,
        sound=submission.sound,
    )


def described_files(session: Session, submissions: list[Submission], rules: Rules) -> list[File]:
    """With their content."""
    lines = reading_of(session, submissions, Parsed(rules)).lines
    held = contents(lines, [each.id or 0 for each in submissions], rules)
    return [replace(as_file(each, rules), content=held[each.id or 0]) for each in submissions]


def holdings_near(session: Session, file: Submission, rules: Rules) -> list[Holding]:
    """The entry of the file's call, and every entry that answers to another spelling of its call or alias."""
    homes = {home_call(call) for call in (file.call, file.alias) if call}
    near = (col(column).contains(home) for home in homes for column in (Submission.call, Submission.alias))
    current = Submission.contest == file.contest, Submission.state == "current"
    calls = set(session.exec(select(Submission.call).where(*current, or_(*near, Submission.call == file.call))))
    stored = list(session.exec(select(Submission).where(*current, col(Submission.call).in_(calls)))) if calls else []
    calls.add(file.call)
    files = described_files(session, stored, rules) if stored else []
    entries = session.exec(select(EntryRow).where(EntryRow.contest == file.contest, col(EntryRow.call).in_(calls)))
    return [
        Holding(
            entry.call,
            [each for each in files if each.call == entry.call],
            entry.owner,
            entry.vouched_by is not None,
            all(each.call != entry.call for each in files) and _has_records(session, entry),
        )
        for entry in entries
    ]


def _has_records(session: Session, entry: EntryRow) -> bool:
    tables = (RulingRow, Screenshot, RecordingReport)
    return any(session.exec(select(each).filter_by(contest=entry.contest, call=entry.call)).first() for each in tables)


def with_former_calls(session: Session, contest: str, calls: Collection[str]) -> list[str]:
    """And those that rulings gave them, but for any that is another entry's now."""
    entries = {each.call: each.former_calls for each in session.exec(select(EntryRow).filter_by(contest=contest))}
    former = {each for call in calls for each in entries.get(call, "").split() if each not in entries}
    ruled = map(
        ruling_of, session.exec(select(RulingRow).filter_by(contest=contest).where(col(RulingRow.call).in_(calls)))
    )
    former |= {
        each.new_call for each in ruled if each.new_call and (each.action == "merge" or each.new_call not in entries)
    }
    return sorted({*calls, *former})


def entry_of_owner(session: Session, contest: str, owner: str) -> EntryRow | None:
    return session.exec(select(EntryRow).filter_by(contest=contest, owner=owner)).first()


def rename_entry(session: Session, contest: str, old: str, new: str) -> None:
    """With all that hangs on its call. An entry of the new call, which must have no current file, gives way."""
    if entry := session.get(EntryRow, (contest, old)):
        entry.former_calls = " ".join(sorted({old, *entry.former_calls.split()} - {new}))
    session.flush()
    for unique in (EntryRow, RecordingReport):
        session.exec(delete(unique).filter_by(contest=contest, call=new))
    for table in (EntryRow, Submission, RulingRow, Screenshot, MarkRow, RecordingReport):
        session.exec(update(table).filter_by(contest=contest, call=old).values(call=new))
