"""Erasures begin here, where the files are. The gateway then takes each to the other services."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from sqlmodel import Session, col, delete, select

from qsojudge_api.erasures import Erased, NewErasure
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import erase_rows
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.callsigns import as_call, file_stem
from qsojudge_domain.entries import Entry, Person
from qsojudge_domain.erasure import Erasure, inflected, is_same_person
from qsojudge_domain.events import Event, now
from qsojudge_domain.judging.qso_keys import keys_of
from qsojudge_domain.lines import readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import QsoKey, Ruling
from qsojudge_ingest.core.entering import enter
from qsojudge_ingest.core.residues import Residue, age_limits
from qsojudge_ingest.formats.blanking import blanked
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import Log, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_ingest.mail.letters import erase_letters
from qsojudge_ingest.store.contests import changed, contest_to_change, rules_of
from qsojudge_ingest.store.entries import with_former_calls
from qsojudge_ingest.store.files import data_of, keep_file, release_files, submissions_of
from qsojudge_ingest.store.renaming import renaming_of
from qsojudge_ingest.store.rulings import ruling_of, rulings_in_force
from qsojudge_ingest.store.tables import (
    EntryRow,
    FileActionRow,
    IdempotencyKey,
    PendingErasure,
    PreviewRow,
    ReadingRow,
    RulingRow,
    Screenshot,
    Submission,
)


@dataclass(frozen=True)
class _Found:
    """A file that holds the data."""

    submission: Submission
    blank: bytes = b""
    log: Log | None = None
    entry: Entry | None = None
    """None for an old version that today's rules cannot read. Nothing of it stays."""
    new_keys: Sequence[tuple[QsoKey, QsoKey]] = ()
    """Of each unreadable line, before and after: a ruling finds such a line by its text."""


def delete_contest(runtime: Runtime, contest: str) -> None:
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        erasure = Erasure(contest=contest, revision=row.revision + 1, made_at=now(), whole=True)
        erase_rows(runtime.database, session, "ingest", erasure, partial(_delete_files, runtime.database))
        session.add(PendingErasure(erasure=erasure.model_dump_json()))


def _delete_files(database: Database, session: Session, erasure: Erasure) -> None:
    hashes = [
        each
        for table in (Submission, Screenshot)
        for each in session.exec(select(table.sha256).where(table.contest == erasure.contest))
    ]
    for table in (IdempotencyKey, ReadingRow, FileActionRow, Submission, Screenshot):
        session.exec(delete(table).filter_by(contest=erasure.contest))
    release_files(database, session, hashes)


def erase_person(runtime: Runtime, contest: str, asked: NewErasure, caller: Caller) -> Erased:
    call = as_call(asked.call) if asked.call else None
    who = Person(**asked.model_dump(exclude={"call"})) if asked.surname else None
    with runtime.database.write() as session:
        row = contest_to_change(runtime, session, contest)
        calls = renaming_of(session, contest).filed(call) if call else [None]
        files = [file for each in calls for file in submissions_of(session, contest, each)]
        rulings = [
            each
            for each in map(ruling_of, session.exec(select(RulingRow).filter_by(contest=contest)))
            if not call or each.call in calls
        ]
        found = list(_files_that_hold(session, files, who, rules_of(session, row), rulings))
        begun = Erasure(contest=contest, revision=row.revision + 1, made_at=now())
        erasure = _erasure(session, begun, who, found, rulings)
        for each in found:
            _rewrite(runtime.database, session, each, erasure, rules_of(session, row))
        pictures = session.exec(
            select(Screenshot).where(Screenshot.contest == contest, col(Screenshot.call).in_(erasure.operated))
        ).all()
        for picture in pictures:
            session.delete(picture)
        session.exec(delete(PreviewRow).where(col(PreviewRow.contest).in_([contest, ""])))
        release_files(runtime.database, session, [each.sha256 for each in pictures])
        erase_rows(runtime.database, session, "ingest", erasure, erase_letters)
        session.add(PendingErasure(erasure=erasure.model_dump_json()))
        changed(runtime, session, row, "contest.changed", caller, change="data_erased")
        for each_call in erasure.calls:
            runtime.outbox.add(
                session, Event(type="data.erased", contest=contest, actor=caller.name, data={"call": each_call})
            )
    return Erased(entries=erasure.calls, files=len(found))


def _files_that_hold(
    session: Session, files: list[Submission], who: Person | None, rules: Rules, rulings: list[Ruling]
) -> Iterator[_Found]:
    corrected = {call for call, person, _ in _in_corrections(rulings) if who and is_same_person(person, who)}
    in_force = rulings_in_force(session, rules.id)
    for file in files:
        data = data_of(session, file)
        text, sought = f"{file.name} {file.erased} {_text(data)}", who if file.call not in corrected else None
        if sought and not all(
            re.search(_word(name), text, re.IGNORECASE) for name in (sought.surname, sought.given_name)
        ):
            continue
        reading = read_logs([LogFile(file.name, data)], rules)
        if reading.refused:
            yield _Found(file)
            continue
        log = reading.logs[0]
        if file.erased:
            Residue.model_validate_json(file.erased).restore(log, rules)
        lines = (set(reading.lines.filter(which)["line"]) for which in (readable, ~readable))
        entry = enter(reading, rules, [each for each in in_force if each.correction]).entries[0]
        people = (*log.header.operators, *log.header.coaches)
        if sought and not _names(text, sought) and not any(is_same_person(each, sought) for each in people):
            continue
        blank = blanked(data, log.format, *lines, rules=rules)
        before, after = (
            keys_of(each.lines.filter(~readable).sort("line"))
            for each in (reading, read_logs([LogFile("", blank)], rules))
        )
        yield _Found(file, blank, log, entry, list(zip(before, after, strict=False)))


def _text(data: bytes) -> str:
    """JSON may spell letters as escapes."""
    with suppress(Refused):
        return re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), decode(data).text)
    return ""


def _word(name: str | None) -> str:
    return rf"(?<![^\W_]){inflected(name or '')}(?![^\W_])"


def _names(text: str, who: Person) -> bool:
    """The two names side by side, and not one person's surname with another's given name."""
    surname, given_name = _word(who.surname), _word(who.given_name)
    between = r"[\W_]{1,20}(?:\w{1,20}(?:вн|чн|вич|vn|vich)\w{0,2}[\W_]{1,20})?"
    return re.search(f"{surname}{between}{given_name}|{given_name}{between}{surname}", text, re.IGNORECASE) is not None


def _in_corrections(rulings: list[Ruling]) -> Iterator[tuple[str, Person, bool]]:
    """Each call and person, and whether they are an operator."""
    for ruling in rulings:
        if correction := ruling.correction:
            yield from ((ruling.call, person, True) for person in correction.operators or ())
            yield from ((ruling.call, person, False) for person in correction.coaches or ())


def _erasure(
    session: Session, begun: Erasure, who: Person | None, found: list[_Found], rulings: list[Ruling]
) -> Erasure:
    headers = [(each.submission.call, each.log.header) for each in found if each.log]
    named = [(call, person, True) for call, header in headers for person in header.operators]
    named += [(call, person, False) for call, header in headers for person in header.coaches]
    theirs = [each for each in (*named, *_in_corrections(rulings)) if who is None or is_same_person(each[1], who)]
    calls = {each.submission.call for each in found} | {call for call, _, _ in theirs}
    operated = {call for call, _, operates in theirs if operates} if who else calls
    # Anybody can name themselves in a file under another's call. That must not cost the entry its recordings.
    vouched = {call for call, person, _ in _in_corrections(rulings) if who and is_same_person(person, who)}
    vouched |= {each.submission.call for each in found if _is_the_entrys_own(session, each.submission)}
    return begun.model_copy(
        update={
            "people": list(
                {
                    each.model_dump_json(): each
                    for each in [*filter(None, [who]), *(person for _, person, _ in theirs)]
                }.values()
            ),
            "emails": sorted({header.email for call, header in headers if header.email and call in operated}),
            "calls": with_former_calls(session, begun.contest, calls),
            "everybody": who is None,
            "operated": with_former_calls(session, begun.contest, operated & vouched if who else calls),
        }
    )


def _is_the_entrys_own(session: Session, file: Submission) -> bool:
    entry = session.get(EntryRow, (file.contest, file.call))
    return file.state == "current" or (entry is not None and entry.owner == file.owner)


def _rewrite(database: Database, session: Session, found: _Found, erasure: Erasure, rules: Rules) -> None:
    file, old = found.submission, found.submission.sha256
    residue = Residue(sha256=Residue.model_validate_json(file.erased).sha256 if file.erased else old)
    if found.log and found.entry:
        header = found.log.header
        residue.operators, residue.coaches = (
            [Person() if erasure.covers(person, file.call) else person for person in group]
            for group in (header.operators, header.coaches)
        )
        untouched = not erasure.everybody and (residue.operators, residue.coaches) == (header.operators, header.coaches)
        residue.email, residue.facts = header.email if untouched else None, found.entry.facts
        residue.age_limits = age_limits(rules)
    sha256 = hashlib.sha256(found.blank).hexdigest()
    keep_file(database, session, sha256, found.blank)
    file.sha256, file.size, file.name, file.erased = (
        sha256,
        len(found.blank),
        f"{file_stem(file.call)}.log",
        residue.model_dump_json(),
    )
    session.exec(delete(ReadingRow).where(col(ReadingRow.submission) == file.id))
    for stored in session.exec(select(RulingRow).filter_by(contest=file.contest, call=file.call)):
        ruling = ruling_of(stored)
        if file.state == "current" and (key := next((new for was, new in found.new_keys if was == ruling.qso), None)):
            stored.ruling = ruling.model_copy(update={"qso": key}).model_dump_json()
    session.flush()
    release_files(database, session, [old])


def pending_erasures(session: Session) -> dict[int, Erasure]:
    rows = session.exec(select(PendingErasure).order_by(col(PendingErasure.id)))
    return {row.id or 0: Erasure.model_validate_json(row.erasure) for row in rows}
