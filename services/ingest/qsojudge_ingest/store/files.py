"""The files that have come, and the limits on how many are kept."""

from collections.abc import Iterable, Sequence

from sqlmodel import Session, col, delete, exists, func, select

from qsojudge_chassis.database import Database
from qsojudge_domain.events import now
from qsojudge_domain.file_actions import FileAction, FileActionKind
from qsojudge_ingest.store.tables import FileActionRow, IdempotencyKey, ReadingRow, Screenshot, StoredFile, Submission

MOST_ASIDE_FOR_A_CALL = 5
MOST_ASIDE_FOR_A_CONTEST = 1000
MOST_BYTES_ASIDE = 200_000_000
MOST_OLD_VERSIONS = 20


def keep_file(database: Database, session: Session, sha256: str, data: bytes) -> None:
    database.lock(session, f"file/{sha256}")
    if session.exec(select(StoredFile.sha256).where(StoredFile.sha256 == sha256)).first() is None:
        session.add(StoredFile(sha256=sha256, data=data))
        session.flush()


def release_files(database: Database, session: Session, hashes: Iterable[str]) -> None:
    """Deletes those that nothing refers to, in any contest."""
    for sha256 in sorted(set(hashes)):
        database.lock(session, f"file/{sha256}")
        unused = (~exists().where(col(table.sha256) == sha256) for table in (Submission, Screenshot))
        session.exec(delete(StoredFile).where(col(StoredFile.sha256) == sha256, *unused))


def data_of(session: Session, submission: Submission) -> bytes:
    return session.exec(select(StoredFile.data).where(StoredFile.sha256 == submission.sha256)).one()


def submissions_of(
    session: Session, contest: str, call: str | None = None, state: str | None = None
) -> list[Submission]:
    query = select(Submission).where(
        Submission.contest == contest,
        call is None or Submission.call == call,
        state is None or Submission.state == state,
    )
    return list(session.exec(query.order_by(col(Submission.id))))


def set_state(session: Session, submission: Submission, state: str, aside_because: str | None = None) -> None:
    submission.state, submission.aside_because = state, aside_because
    if state in ("replaced", "dismissed"):
        session.exec(delete(ReadingRow).where(col(ReadingRow.submission) == submission.id))


def has_room_aside(session: Session, new: Submission) -> bool:
    """Owners' and strangers' files are counted apart, so that strangers cannot take an owner's room."""
    whose = col(Submission.owner).is_(None) if new.owner is None else col(Submission.owner).is_not(None)
    same_call = func.count().filter(col(Submission.call) == new.call)
    query = select(same_call, func.count(), func.coalesce(func.sum(Submission.size), 0))
    for_call, in_all, size = session.exec(
        query.where(Submission.contest == new.contest, Submission.state == "kept_aside", whose)
    ).one()
    return (
        for_call < MOST_ASIDE_FOR_A_CALL and in_all < MOST_ASIDE_FOR_A_CONTEST and size + new.size <= MOST_BYTES_ASIDE
    )


def prune_versions(database: Database, session: Session, versions: Sequence[Submission]) -> None:
    """Of an entry's replaced files, the oldest go. One that a judge has dealt with stays, as evidence."""
    old = [each for each in versions if each.state == "replaced"][:-MOST_OLD_VERSIONS]
    gone = [
        each for each in old if not session.exec(select(exists().where(col(FileActionRow.submission) == each.id))).one()
    ]
    for each in gone:
        session.exec(delete(IdempotencyKey).where(col(IdempotencyKey.submission) == each.id))
        session.delete(each)
    session.flush()
    release_files(database, session, (each.sha256 for each in gone))


def record_action(session: Session, submission: Submission, action: FileActionKind, reason: str | None) -> None:
    session.add(
        FileActionRow(
            contest=submission.contest, submission=submission.id or 0, action=action, reason=reason, made_at=now()
        )
    )


def file_actions(session: Session, contest: str) -> list[FileAction]:
    query = (
        select(FileActionRow, Submission.call, Submission.part).join(Submission).where(FileActionRow.contest == contest)
    )
    return [
        FileAction.model_validate(row.model_dump() | {"call": call, "part": part or None})
        for row, call, part in session.exec(query.order_by(col(FileActionRow.id)))
    ]
