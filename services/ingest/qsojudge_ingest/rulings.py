"""Fits a decision to its entry, and tells how each ruling stands."""

from sqlmodel import Session

from qsojudge_api.rulings import RulingInfo, Withdrawal
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.named_lines import named_line
from qsojudge_chassis.problems import ApiError
from qsojudge_domain import places
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import now
from qsojudge_domain.judging.qso_keys import keys_of, ruled_rows
from qsojudge_domain.lines import Contest
from qsojudge_domain.rulings import Correction, Decision, QsoKey, Ruling
from qsojudge_domain.text import Text, listed
from qsojudge_ingest.formats.categories import find_label
from qsojudge_ingest.loading import loaded
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.rulings import next_ruling_id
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
    contest, _ = loaded(session, row, call or "?")
    ruling = Ruling(
        **dict(decision) | {"call": call}, id=next_ruling_id(session, row), author=caller.name, made_at=now()
    )
    if decision.line:
        ruling.qso = _key(contest, ruling)
    if decision.correction:
        _check(decision.correction, contest)
    return ruling


def _key(contest: Contest, ruling: Ruling) -> QsoKey:
    at = named_line(contest.lines, ruling.call, ruling.line or 0, ruling.part)
    if ruling.action == "credit" and (contest.lines["fault_en"][at] or contest.lines["excluded"][at]):
        raise ApiError(422, "nothing_to_credit", _NOT_CLAIMED.fill(line=ruling.line))
    return keys_of(contest.lines)[at]


def _check(correction: Correction, contest: Contest) -> None:
    if not correction.model_dump(exclude_none=True):
        raise ApiError(422, "empty_correction", _EMPTY)
    rules = contest.rules
    subjects = places.subjects(rules.places.subjects)
    if correction.category and not find_label([correction.category], rules):
        known = listed([*(each.id for each in rules.categories), *rules.labels], 30)
        raise ApiError(422, "no_such_category", _UNKNOWN.fill(value=correction.category, known=known))
    if correction.subject and not subjects.at_location(correction.subject):
        raise ApiError(
            422, "no_such_subject", _UNKNOWN.fill(value=correction.subject, known=listed(sorted(subjects.by_code)))
        )


def ruling_infos(session: Session, row: ContestRow, stored: list[RulingRow]) -> list[RulingInfo]:
    rulings = [Ruling.model_validate_json(each.ruling) for each in stored]
    lines: dict[int, int] = {}
    for call in {ruling.call for ruling in rulings if ruling.qso}:
        if any(each.state == "current" for each in submissions_of(session, row.id, call)):
            log = loaded(session, row, call, rulings=[])[0].lines
            lines |= {number: log["line"][at] for number, at in ruled_rows(log, rulings).items()}
    return [
        RulingInfo(
            **dict(ruling),
            state="withdrawn"
            if each.withdrawal
            else "qso_gone"
            if ruling.qso and ruling.id not in lines
            else "in_force",
            current_line=lines.get(ruling.id),
            withdrawal=Withdrawal.model_validate_json(each.withdrawal) if each.withdrawal else None,
        )
        for ruling, each in zip(rulings, stored, strict=True)
    ]
