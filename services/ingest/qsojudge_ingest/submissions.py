"""Describes a file that has come, and says who may read it."""

from sqlmodel import Session

from qsojudge_api.logs import (
    ReceivedLog,  # noqa: F401 (release 0.1 had it here)
    SubmissionInfo,
)
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import forbidden, not_found
from qsojudge_domain.rules import Rules
from qsojudge_ingest.core.entering import is_late
from qsojudge_ingest.store.tables import Submission


def submission_info(row: Submission, rules: Rules) -> SubmissionInfo:
    late = is_late(row.received_at, rules) and not row.excused
    known = {"file": row.name, "part": row.part or None, "late": late, "checklog": late or row.checklog}
    return SubmissionInfo.model_validate(row.model_dump() | known)


def submission_for(session: Session, contest: str, number: int, caller: Caller) -> Submission:
    row = session.get(Submission, number)
    if row is None or row.contest != contest:
        raise not_found("submission", number)
    # A file that somebody else sent under an entrant's call holds that person's data.
    if not (caller.judges or (caller.call == row.call and row.state in ("current", "replaced"))):
        raise forbidden()
    return row
