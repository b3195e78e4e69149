"""What ingest's routes and its worker share: loading a contest, and recording that it changed."""

from collections.abc import Iterator

from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event, EventType
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.tables import ContestRow, RulesVersion, StoredFile, Submission


def contest_row(session: Session, contest: str) -> ContestRow:
    row = session.get(ContestRow, contest)
    if row is None:
        raise not_found("contest", contest)
    return row


def contest_to_change(runtime: Runtime, session: Session, contest: str) -> ContestRow:
    """Changes to one contest come one after another, so that each has a revision of its own."""
    runtime.database.take_turn(session, f"contest/{contest}")
    return contest_row(session, contest)


def rules_of(session: Session, row: ContestRow) -> Rules:
    return parse_rules(session.get_one(RulesVersion, (row.id, row.rules_version)).source)


def changed(
    runtime: Runtime, session: Session, row: ContestRow, kind: EventType, caller: Caller, **data: JsonValue
) -> None:
    """Make a new revision, which will be judged."""
    row.revision += 1
    runtime.outbox.add(session, Event(type=kind, contest=row.id, revision=row.revision, actor=caller.name, data=data))


def keep_file(runtime: Runtime, session: Session, sha256: str, data: bytes) -> None:
    runtime.database.take_turn(session, f"file/{sha256}")
    if session.exec(select(StoredFile.sha256).where(StoredFile.sha256 == sha256)).first() is None:
        session.add(StoredFile(sha256=sha256, data=data))
        session.flush()


def current_files(session: Session, contest: str, call: str | None = None) -> Iterator[LogFile]:
    query = (
        select(Submission.name, StoredFile.data, Submission.received_at)
        .join(StoredFile)
        .where(Submission.contest == contest, Submission.state == "current", call is None or Submission.call == call)
        .order_by(col(Submission.id))
    )
    return (LogFile(*row) for row in session.exec(query.execution_options(yield_per=100)))
