"""A contest, its rules, and recording that it changed."""

from datetime import datetime
from typing import cast

from pydantic import JsonValue
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.events import Event, EventType, now
from qsojudge_domain.phases import EditionKind, Phase
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_ingest.core.intake import phase_at
from qsojudge_ingest.store.tables import (
    ContestRow,
    RulesVersion,
)

_MOVES_NO_RESULT = (
    "rejudged",
    "screenshot_attached",
    "recording_reported",
    "file_rejected",
    "log_refused",
    "data_erased",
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
    if data["change"] not in _MOVES_NO_RESULT:
        row.results_revision = row.revision
    runtime.outbox.add(session, Event(type=kind, contest=row.id, revision=row.revision, actor=caller.name, data=data))


def note_edition(runtime: Runtime, session: Session, contest: str, number: int, kind: str) -> None:
    """No later deadline in the rules reopens the intake either."""
    row = contest_to_change(runtime, session, contest)
    if number >= row.edition:
        row.closed, row.edition, row.edition_kind = True, number, kind


def follow_editions(runtime: Runtime, session: Session, event: Event) -> None:
    if session.get(ContestRow, event.contest):
        note_edition(runtime, session, event.contest, int(str(event.data["edition"])), str(event.data["kind"]))


def judge_all_again(runtime: Runtime, session: Session) -> None:
    for contest in session.exec(select(ContestRow.id).order_by(col(ContestRow.id))).all():
        row = contest_to_change(runtime, session, contest)
        changed(runtime, session, row, "contest.changed", Caller(name="ingest"), change="rejudged")


def make_up_for_lost_parcel(runtime: Runtime, session: Session, event: Event) -> None:
    """Unless a later revision is on its way."""
    runtime.database.lock_contest(session, event.contest)
    if (row := session.get(ContestRow, event.contest)) and row.revision == event.revision:
        changed(runtime, session, row, "contest.changed", Caller(name="ingest"), change="rejudged")


def phase_of(row: ContestRow, rules: Rules, moment: datetime | None = None) -> Phase:
    return phase_at(moment or now(), rules, row.closed, cast(EditionKind | None, row.edition_kind))
