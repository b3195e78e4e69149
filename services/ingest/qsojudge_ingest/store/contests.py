"""A contest, its rules, and recording that it changed."""

from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event, EventType, now
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.rules.schedule import in_time
from qsojudge_ingest.store.tables import (
    ContestRow,
    RulesVersion,
)


def contest_row(session: Session, contest: str) -> ContestRow:
    row = session.get(ContestRow, contest)
    if row is None:
        raise not_found("contest", contest)
    return row


def contest_to_change(runtime: Runtime, session: Session, contest: str) -> ContestRow:
    """Changes to one contest come one after another, so that each has a revision of its own."""
    runtime.database.lock_contest(session, contest)
    return contest_row(session, contest)


def rules_of(session: Session, row: ContestRow) -> Rules:
    return parse_rules(session.get_one(RulesVersion, (row.id, row.rules_version)).source)


def changed(
    runtime: Runtime, session: Session, row: ContestRow, kind: EventType, caller: Caller, **data: JsonValue
) -> None:
    """Make a new revision, which will be judged."""
    row.revision += 1
    runtime.outbox.add(session, Event(type=kind, contest=row.id, revision=row.revision, actor=caller.name, data=data))


def note_publication(runtime: Runtime, session: Session, published: Event) -> None:
    """No later deadline in the rules reopens the intake either."""
    row = contest_to_change(runtime, session, published.contest)
    row.closed = row.published = True


def judge_all_again(runtime: Runtime, session: Session) -> None:
    for contest in session.exec(select(ContestRow.id).order_by(col(ContestRow.id))).all():
        row = contest_to_change(runtime, session, contest)
        changed(runtime, session, row, "contest.changed", Caller(name="ingest"), change="rejudged")


def taking_logs(row: ContestRow, rules: Rules) -> bool:
    return not row.closed and in_time(now(), rules.due(rules.deadlines.checklog))
