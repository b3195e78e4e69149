"""The files that have come."""

from collections.abc import Iterator

from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.store.contests import changed
from qsojudge_ingest.store.tables import ContestRow, StoredFile, Submission


def submission_changed(
    runtime: Runtime,
    session: Session,
    row: ContestRow,
    caller: Caller,
    file: Submission,
    was_current: bool = False,
    reason: str | None = None,
) -> None:
    data: dict[str, JsonValue] = {"call": file.call, "submission": file.id, "state": file.state, "reason": reason}
    if was_current or file.state == "current":
        changed(
            runtime, session, row, "entry.changed", caller, change="file_settled" if reason else "log_received", **data
        )
    else:
        runtime.outbox.add(
            session, Event(type="file.set_aside", contest=row.id, revision=row.revision, actor=caller.name, data=data)
        )


def keep_file(runtime: Runtime, session: Session, sha256: str, data: bytes) -> None:
    runtime.database.lock(session, f"file/{sha256}")
    if session.exec(select(StoredFile.sha256).where(StoredFile.sha256 == sha256)).first() is None:
        session.add(StoredFile(sha256=sha256, data=data))
        session.flush()


def current_files(session: Session, contest: str, call: str | None = None) -> Iterator[LogFile]:
    query = (
        select(Submission.name, StoredFile.data, Submission.received_at, Submission.excused)
        .join(StoredFile)
        .where(Submission.contest == contest, Submission.state == "current", call is None or Submission.call == call)
        .order_by(col(Submission.id))
    )
    for name, data, received_at, excused in session.exec(query.execution_options(yield_per=100)):
        yield LogFile(name, data, None if excused else received_at)


def submissions_of(session: Session, contest: str, call: str) -> list[Submission]:
    query = select(Submission).where(Submission.contest == contest, Submission.call == call)
    return list(session.exec(query.order_by(col(Submission.id))))
