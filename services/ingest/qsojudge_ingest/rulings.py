"""Fits a decision to its entry, and tells how each ruling stands."""

from typing import Literal

from sqlmodel import Session

from qsojudge_api.rulings import RulingInfo, Withdrawal
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.named_lines import named_line
from qsojudge_chassis.problems import ApiError
from qsojudge_domain import places
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import now
from qsojudge_domain.lines import Contest
from qsojudge_domain.rulings import Correction, Decision, Ruling
from qsojudge_domain.text import Text, listed
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.core.following import EntryQsos, Followed, follow, unknown_names
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.store.contests import rules_of
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.readings import Parsed, reading_of
from qsojudge_ingest.store.rulings import next_ruling_id, ruling_of
from qsojudge_ingest.store.tables import ContestRow, RulingRow

_NOT_CLAIMED = Text(
    "Line {line} is unreadable or an X-QSO, and so has nothing to credit. Send a corrected log for the entrant instead.",
    "Строка {line} не прочитана или помечена X-QSO, засчитать в ней нечего. Загрузите за участника исправленный отчёт.",
)
_EMPTY = Text("The correction changes nothing.", "В исправлении ничего не указано.")
_UNKNOWN = Text("“{value}” is not one of: {known}.", "«{value}» нет среди допустимых значений: {known}.")


def drafted(session: Session, row: ContestRow, decision: Decision, caller: Caller) -> Ruling:
    """The decision as the next ruling, once it is known to fit the entry."""
    call = as_call(decision.call)
    contest, _ = loaded(session, row, call or "?", rulings=[])
    ruling = Ruling(
        **dict(decision) | {"call": call}, id=next_ruling_id(session, row), author=caller.name, made_at=now()
    )
    if decision.line:
        ruling = _on_its_line(contest, ruling)
    if decision.correction:
        _check(decision.correction, contest)
    return ruling


def _on_its_line(contest: Contest, ruling: Ruling) -> Ruling:
    at = named_line(contest.lines, ruling.call, ruling.line or 0, ruling.part)
    if ruling.action == "credit" and (contest.lines["fault_en"][at] or contest.lines["excluded"][at]):
        raise ApiError(422, "nothing_to_credit", _NOT_CLAIMED.fill(line=ruling.line))
    return EntryQsos(contest.lines, contest.rules).pinned(ruling, at)


def _check(correction: Correction, contest: Contest) -> None:
    if not correction.model_dump(exclude_none=True):
        raise ApiError(422, "empty_correction", _EMPTY)
    rules = contest.rules
    subjects = places.subjects(rules.places.subjects)
    unknown = unknown_names(correction, rules)
    if "category" in unknown:
        known = listed([*(each.id for each in rules.categories), *rules.labels], 30)
        raise ApiError(422, "no_such_category", _UNKNOWN.fill(value=correction.category, known=known))
    if "subject" in unknown:
        raise ApiError(
            422, "no_such_subject", _UNKNOWN.fill(value=correction.subject, known=listed(sorted(subjects.by_code)))
        )


def with_its_context(session: Session, row: ContestRow, ruling: Ruling) -> Ruling:
    """For a ruling that comes with its QSO's key, if the log still holds that."""
    if ruling.qso and submissions_of(session, row.id, ruling.call, "current"):
        contest, _ = loaded(session, row, ruling.call, rulings=[])
        qsos = EntryQsos(contest.lines, contest.rules)
        return ruling if (at := qsos.place_of(ruling.qso)) is None else qsos.pinned(ruling, at)
    return ruling


def ruling_infos(session: Session, row: ContestRow, stored: list[RulingRow]) -> list[RulingInfo]:
    rulings, rules = list(map(ruling_of, stored)), rules_of(session, row)
    calls = {ruling.call for ruling in rulings}
    files = [each for each in submissions_of(session, row.id, state="current") if each.call in calls]
    contest = enter(reading_of(session, files, Parsed(rules)), rules, [])
    followed = follow(rulings, {entry.call for entry in contest.entries}, contest.lines, rules)
    return [
        RulingInfo(
            **dict(ruling),
            state="withdrawn" if each.withdrawal else _state(found),
            current_line=found.line,
            withdrawal=Withdrawal.model_validate_json(each.withdrawal) if each.withdrawal else None,
        )
        for ruling, each, found in zip(rulings, stored, followed, strict=True)
    ]


def _state(followed: Followed) -> Literal["in_force", "qso_gone", "lapsed"]:
    if followed.ruling.qso:
        return "in_force" if followed.line else "qso_gone"
    return "in_force" if followed.fate == "stands" else "lapsed"
