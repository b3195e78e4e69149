"""Entries and their owners."""

import uuid

from sqlmodel import Session, col, delete, or_, select, update

from qsojudge_domain.callsigns import home_call
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.intake import File, Holding, is_late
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


def holdings_near(session: Session, file: Submission, rules: Rules) -> list[Holding]:
    """The entry of the file's call, and every entry that answers to another spelling of its call or alias."""
    homes = {home_call(call) for call in (file.call, file.alias) if call}
    near = (col(column).contains(home) for home in homes for column in (Submission.call, Submission.alias))
    current = select(Submission).where(Submission.contest == file.contest, Submission.state == "current")
    calls = {file.call, *session.exec(select(Submission.call).where(current.whereclause, or_(*near)))}  # type: ignore[arg-type]
    files = session.exec(current.where(col(Submission.call).in_(calls))).all()
    entries = session.exec(select(EntryRow).where(EntryRow.contest == file.contest, col(EntryRow.call).in_(calls)))
    return [
        Holding(
            entry.call,
            [as_file(each, rules) for each in files if each.call == entry.call],
            entry.owner,
            entry.vouched_by is not None,
        )
        for entry in entries
    ]


def entry_of_owner(session: Session, contest: str, owner: str) -> EntryRow | None:
    return session.exec(select(EntryRow).filter_by(contest=contest, owner=owner)).first()


def rename_entry(session: Session, contest: str, old: str, new: str) -> None:
    """With all that hangs on its call. An entry of the new call, which must have no current file, gives way."""
    session.flush()
    for unique in (EntryRow, RecordingReport):
        session.exec(delete(unique).filter_by(contest=contest, call=new))
    for table in (EntryRow, Submission, RulingRow, Screenshot, MarkRow, RecordingReport):
        session.exec(update(table).filter_by(contest=contest, call=old).values(call=new))
