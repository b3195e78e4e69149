"""A contest as judging needs it, from what is stored."""

from sqlmodel import Session, col, select

from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Text
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.formats.reading import Reading, read_logs
from qsojudge_ingest.store.contests import rules_of
from qsojudge_ingest.store.files import current_files
from qsojudge_ingest.store.recordings import recording_reports
from qsojudge_ingest.store.rulings import rulings_in_force
from qsojudge_ingest.store.tables import ContestRow, Screenshot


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
