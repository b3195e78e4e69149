"""Describes a file that has come, and says who may read it."""

from sqlmodel import Session

from qsojudge_api.logs import (
    ReceivedLog,
    SubmissionInfo,
)
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import forbidden, not_found
from qsojudge_domain.rules import Rules
from qsojudge_ingest.store.entries import as_file
from qsojudge_ingest.store.tables import EntryRow, Submission


def submission_info(session: Session, row: Submission, rules: Rules, caller: Caller) -> SubmissionInfo:
    entry = session.get(EntryRow, (row.contest, row.call))
    known = dict(received_log(row, rules)) | {"from_owner": entry is not None and entry.owner == row.owner}
    # A file's name may be its sender's.
    return SubmissionInfo.model_validate(
        row.model_dump() | known | {"file": row.name if _may_read(row, caller) else "—"}
    )


def received_log(row: Submission, rules: Rules) -> ReceivedLog:
    late = as_file(row, rules).late
    return ReceivedLog.model_validate(
        row.model_dump() | {"part": row.part or None, "late": late, "checklog": late or row.checklog}
    )


def _may_read(row: Submission, caller: Caller) -> bool:
    """A file that somebody else sent under an entrant's call holds that person's data."""
    return (
        caller.judges
        or (caller.owner is not None and caller.owner == row.owner)
        or (caller.call == row.call and row.state == "current")
    )


def submission_for(session: Session, contest: str, number: int, caller: Caller) -> Submission:
    row = session.get(Submission, number)
    if row is None or row.contest != contest:
        raise not_found("submission", number)
    if not _may_read(row, caller):
        raise forbidden()
    return row
