"""A contest as judging needs it, from what is stored."""

from collections.abc import Callable
from dataclasses import replace

from sqlmodel import Session, col, select

from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_domain.entries import Entry, Notice, Remark
from qsojudge_domain.lines import Contest
from qsojudge_domain.rulings import Ruling
from qsojudge_domain.text import Text
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.core.refusals import refusal_notices
from qsojudge_ingest.core.renaming import Renaming
from qsojudge_ingest.core.residues import Residue
from qsojudge_ingest.formats.reading import Reading
from qsojudge_ingest.store.contests import rules_of
from qsojudge_ingest.store.entries import rename_entry
from qsojudge_ingest.store.files import file_actions, submissions_of
from qsojudge_ingest.store.readings import Parsed, keep_parsed, parse_missing, reading_of
from qsojudge_ingest.store.recordings import recording_reports
from qsojudge_ingest.store.refusals import refusal_causes
from qsojudge_ingest.store.renaming import renaming_of
from qsojudge_ingest.store.rulings import rulings_in_force
from qsojudge_ingest.store.tables import ContestRow, Screenshot, Submission

_UNREADABLE = Text(
    "Under these rules, accepted logs could not be read: {count}. The first is {name}: {cause}",
    "По этим правилам не читаются уже принятые отчёты: {count}. Первый из них — {name}: {cause}",
)
_MERGED = Text(
    "Under these rules, the entries {one} and {other} would have one call. Dismiss the files of one of them first.",
    "По этим правилам у участников {one} и {other} оказался бы один позывной. Сначала отклоните файлы одного из них.",
)
_DROPPED = Text(
    "The accepted file no. {number} can no longer be read, and is not judged. {cause}",
    "Принятый файл № {number} больше не читается и не проверяется. {cause}",
)

_AGE_ERASED = Text(
    "The age limits have changed since an operator's data was erased, so they are taken as met. Rule on the entry if they are not.",
    "После удаления данных участника возрастные условия изменились, и они считаются выполненными. Если это не так, примите решение.",
)


def loaded(
    session: Session,
    row: ContestRow,
    call: str | None = None,
    parsed: Parsed | None = None,
    rulings: list[Ruling] | None = None,
) -> tuple[Contest, Reading]:
    """The contest, or one entry of it; perhaps under the other rules of `parsed`, or other rulings."""
    parsed = parsed or Parsed(rules_of(session, row))
    renaming = renaming_of(session, row.id)
    calls = renaming.filed(call) if call else [None]
    files = [file for each in calls for file in submissions_of(session, row.id, each, "current")]
    reading = reading_of(session, files, parsed)
    now_called = {each.call: log.call for each in files if (log := reading.logs.get(each.id or 0))}
    rulings = rulings_in_force(session, row.id) if rulings is None else rulings
    rulings = [
        each.model_copy(update={"call": now_called.get(each.call, each.call)})
        for each in rulings
        if not call or renaming.judged(each.call) == renaming.judged(calls[0] or "")
    ]
    contest = enter(reading, parsed.rules, rulings, parsed.described)
    if call and not contest.entries:
        raise not_found("entry", call)
    judged = Renaming(now_called.values(), rulings).judged
    entries = _with_evidence(session, row.id, contest.entries, lambda call: judged(now_called.get(call, call)))
    dropped = [
        Notice(
            call=each.call,
            kind="log_unreadable",
            clause=None,
            text=_DROPPED.fill(number=each.id, cause=refusal[1].note.text),
            blocks=["final"],
        )
        for each in files
        if (refusal := reading.refused.get(each.id or 0))
    ]
    actions = [each.model_copy(update={"call": judged(each.call)}) for each in file_actions(session, row.id)]
    doubts = [
        Notice(call=each.call, kind="age_erased", clause=None, text=_AGE_ERASED, blocks=["final"])
        for each in files
        if each.erased and Residue.model_validate_json(each.erased).leaves_age_in_doubt(parsed.rules)
    ]
    refused = list(refusal_notices({} if call else refusal_causes(session, row.id), contest.entries))
    notices = contest.notices + dropped + doubts + refused
    return replace(contest, entries=entries, notices=notices, file_actions=actions), reading


def _with_evidence(session: Session, contest: str, entries: list[Entry], judged: Callable[[str], str]) -> list[Entry]:
    screenshots = session.exec(select(Screenshot).where(Screenshot.contest == contest).order_by(col(Screenshot.id)))
    received = [(each.call, "screenshot", [each.received_at], list[Remark]()) for each in screenshots]
    received += [(each.call, "recording", each.received, each.remarks) for each in recording_reports(session, contest)]
    found = {entry.call: entry for entry in entries}
    for call, kind, moments, remarks in received:
        if entry := found.get(judged(call)):
            evidence = entry.evidence | {kind: [*entry.evidence.get(kind, []), *moments]}
            found[entry.call] = entry.model_copy(update={"evidence": evidence, "remarks": [*entry.remarks, *remarks]})
    return list(found.values())


def demand_that_all_read(session: Session, files: list[Submission], parsed: Parsed) -> None:
    """An accepted log must never drop out of judging, or into another's entry, unnoticed."""
    parse_missing(session, files, parsed)
    if refused := [
        (each.name, refusal) for each in files if (refusal := parsed.refused.get((each.id or 0, each.sha256)))
    ]:
        name, refusal = refused[0]
        raise ApiError(409, "logs_unreadable", _UNREADABLE.fill(count=len(refused), name=name, cause=refusal.note.text))
    holders: dict[str, str] = {}
    for each in files:
        packed = parsed.packed.get((each.id or 0, each.sha256))
        if (
            holder := holders.setdefault(packed.call if packed and packed.alias != each.call else each.call, each.call)
        ) != each.call:
            raise ApiError(409, "logs_unreadable", _MERGED.fill(one=holder, other=each.call))


def store_readings(session: Session, row: ContestRow, parsed: Parsed) -> None:
    """Other rules, or another reader, may spell an entry's call otherwise. It keeps its owner and its rulings."""
    if not parsed.packed or parsed.rules.source != rules_of(session, row).source:
        return
    files = submissions_of(session, row.id, state="current")
    taken = {each.call for each in files}
    for old, new in keep_parsed(session, files, parsed).items():
        if new not in taken:
            rename_entry(session, row.id, old, new)
            taken.add(new)
