"""Carries an erasure out in a service's database: the same way in each, and then whatever only that service knows."""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import Column, LargeBinary, Table
from sqlmodel import Session, col, select

from qsojudge_chassis.database import Database, metadata_of
from qsojudge_chassis.tables import ErasureMark, Job, Outgoing, Parked
from qsojudge_domain.erasure import Erasure

OwnPart = Callable[[Session, Erasure], None]
"""Runs first, while the rows are still there. It must be idempotent."""


def erase_rows(database: Database, session: Session, service: str, erasure: Erasure, own_part: OwnPart | None) -> None:
    database.lock_contest(session, erasure.contest)
    mark = session.get(ErasureMark, erasure.contest) or ErasureMark(contest=erasure.contest, revision=0)
    if erasure.whole and mark.revision >= erasure.revision:
        return  # done already, and the id may be in use again
    mark.revision = max(mark.revision, erasure.revision)
    mark.deleted_at = erasure.made_at if erasure.whole else mark.deleted_at
    session.add(mark)
    _drop_earlier_work(database, session, erasure)
    if own_part:
        own_part(session, erasure)
    session.flush()
    for table in reversed(metadata_of(f"qsojudge_{service}").sorted_tables):
        column = table.c.id if table.name == "contest" else table.c.get("contest")
        if column is not None and erasure.whole:
            session.connection().execute(table.delete().where(column == erasure.contest))
        elif column is not None:
            _scrub(session, table, column, erasure)


def last_deletion(session: Session, contest: str) -> datetime | None:
    mark = session.get(ErasureMark, contest)
    return mark.deleted_at if mark else None


def last_erasure(session: Session, contest: str) -> int:
    """Its revision; 0 for none."""
    mark = session.get(ErasureMark, contest)
    return mark.revision if mark else 0


def _drop_earlier_work(database: Database, session: Session, erasure: Erasure) -> None:
    database.lock(session, "jobs")
    earlier = select(Job).where(col(Job.key).startswith(f"{erasure.contest}/"), Job.wanted < erasure.revision)
    for job in session.exec(earlier).all():
        session.delete(job)
    rows: list[Outgoing | Parked | Job] = [
        *session.exec(select(Outgoing)),
        *session.exec(select(Parked)),
        *session.exec(select(Job)),
    ]
    for row in rows:
        if f'"contest":"{erasure.contest}"' not in row.event:
            continue
        if erasure.whole:
            session.delete(row)
        else:
            row.event = erasure.scrubbed(row.event)


def _scrub(session: Session, table: Table, contest: Column[str], erasure: Erasure) -> None:
    connection, keys = session.connection(), list(table.primary_key)
    readable = [column for column in table.c if not isinstance(column.type, LargeBinary)]
    rows = connection.execute(table.select().with_only_columns(*readable).where(contest == erasure.contest))
    for row in rows.mappings().all():
        if changes := {name: value for name, value in erasure.scrubbed(dict(row)).items() if value != row[name]}:
            connection.execute(table.update().where(*(key == row[key.name] for key in keys)).values(changes))
