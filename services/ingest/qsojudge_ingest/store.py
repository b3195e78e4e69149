"""What ingest's routes and its worker share: loading a contest, and recording that it changed."""

from collections.abc import Iterator
from datetime import datetime

from pydantic import BaseModel, JsonValue
from sqlmodel import Session, col, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.entries import Remark
from qsojudge_domain.events import Event, EventType, now
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules, parse_rules
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Text
from qsojudge_ingest.formats.entering import enter
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.reading import Reading, read_logs
from qsojudge_ingest.tables import (
    ContestRow,
    RecordingReport,
    RulesVersion,
    RulingRow,
    Screenshot,
    StoredFile,
    Submission,
)


class Reported(BaseModel):
    call: str
    number: int
    received: list[datetime]
    remarks: list[Remark]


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


def close_for_good(runtime: Runtime, session: Session, published: Event) -> None:
    """No later deadline in the rules reopens the intake either."""
    row = contest_to_change(runtime, session, published.contest)
    row.closed = row.published = True


def judge_all_again(runtime: Runtime, session: Session) -> None:
    for contest in session.exec(select(ContestRow.id).order_by(col(ContestRow.id))).all():
        row = contest_to_change(runtime, session, contest)
        changed(runtime, session, row, "contest.changed", Caller(name="ingest"), change="rejudged")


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


def demand_that_all_logs_read(session: Session, row: ContestRow, rules: Rules, call: str | None = None) -> None:
    """An accepted log must never drop out of judging unnoticed."""
    reading = read_logs(current_files(session, row.id, call), rules)
    enter(reading, rules, [])
    if reading.refused:
        name, refusal = next(iter(reading.refused.values()))
        text = Text(
            "Under these rules, accepted logs could not be read: {count}. The first is {name}: {cause}",
            "По этим правилам не читаются уже принятые отчёты: {count}. Первый из них — {name}: {cause}",
        )
        raise ApiError(
            409, "logs_unreadable", text.fill(count=len(reading.refused), name=name, cause=refusal.note.text)
        )


def keep_file(runtime: Runtime, session: Session, sha256: str, data: bytes) -> None:
    runtime.database.take_turn(session, f"file/{sha256}")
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


def rulings_in_force(session: Session, contest: str) -> list[Ruling]:
    query = select(RulingRow.ruling).where(RulingRow.contest == contest, col(RulingRow.withdrawal).is_(None))
    return [Ruling.model_validate_json(each) for each in session.exec(query.order_by(col(RulingRow.number)))]


def taking_logs(row: ContestRow, rules: Rules) -> bool:
    return not row.closed and in_time(now(), rules.due(rules.deadlines.checklog))


def loaded(
    session: Session,
    row: ContestRow,
    call: str | None = None,
    rules: Rules | None = None,
    rulings: list[Ruling] | None = None,
) -> tuple[Contest, Reading]:
    """The contest, or one entry of it, read from the stored files; perhaps under other rules or rulings than its own."""
    rules = rules or rules_of(session, row)
    reading = read_logs(current_files(session, row.id, call), rules)
    contest = enter(reading, rules, rulings_in_force(session, row.id) if rulings is None else rulings)
    if call and not contest.entries:
        raise not_found("entry", call)
    entries = {entry.call: entry for entry in contest.entries}
    for each in session.exec(select(Screenshot).where(Screenshot.contest == row.id).order_by(col(Screenshot.id))):
        if each.call in entries:
            entries[each.call].evidence.setdefault("screenshot", []).append(each.received_at)
    for report in recording_reports(session, row.id):
        if report.call in entries:
            entries[report.call].evidence["recording"], entries[report.call].remarks = report.received, report.remarks
    return contest, reading


def recording_reports(session: Session, contest: str) -> list[Reported]:
    reports = session.exec(select(RecordingReport.report).where(RecordingReport.contest == contest))
    return [Reported.model_validate_json(each) for each in reports]
