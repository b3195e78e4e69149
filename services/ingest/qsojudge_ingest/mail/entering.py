"""Enters a letter's logs, once: as the owner's where it quotes their token, else as a stranger's, and never as a judge's."""

import logging
import secrets
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from sqlalchemy.exc import OperationalError
from sqlmodel import select

from qsojudge_api.logs import Receipt
from qsojudge_chassis.callers import Caller, Ownership
from qsojudge_chassis.mail import MAIL, MAX_LETTER_BYTES, Unread
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.callsigns import home_call
from qsojudge_domain.events import now
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language
from qsojudge_ingest.formats.log import LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.reading import read_logs
from qsojudge_ingest.intake import Upload, outcome_in_words, refusal_of, submit
from qsojudge_ingest.mail.contacts import language_of
from qsojudge_ingest.mail.letters import OUTCOMES, Outcome, outcomes_of
from qsojudge_ingest.mail.reading import Heading, files_in, heading_of
from qsojudge_ingest.store.contests import contest_row, contest_to_change, rules_of
from qsojudge_ingest.store.entries import entry_of_owner
from qsojudge_ingest.store.tables import LetterRow

log = logging.getLogger(__name__)

_MOST_PROBLEMS = 20


def take_letter(
    runtime: Runtime, contest: str, data: bytes, received_at: datetime, owners: list[str], unread: Unread | None
) -> int:
    """Gives the letter's number. Handed over again, as after a crash, it goes on where it had stopped."""
    heading, received_at = heading_of(data), min(received_at, now())
    if unread:  # there may not even be a header to tell it by
        heading = replace(heading, digest=f"{heading.digest}/{received_at.timestamp():.0f}")
    with runtime.database.read() as session:
        rules = rules_of(session, contest_row(session, contest))
        known = session.exec(select(LetterRow).filter_by(contest=contest, digest=heading.digest, done=True)).first()
        entries = [entry for each in owners if (entry := entry_of_owner(session, contest, each))]
        held = [Ownership(call=each.call, owner=each.owner) for each in entries]
    if known:
        return known.id
    files = [] if heading.kind == "returned" else _with_their_calls(data, received_at, unread, rules)
    language = language_of(next((call for _, call in files if call), None), rules)
    letter = _begun(runtime, contest, heading, received_at, language)
    outcomes = outcomes_of(letter)
    for position, (file, call) in enumerate(files):
        if position >= len(outcomes):
            caller = _caller(call, held)
            upload = Upload(
                file, caller, language, f"{letter.key}/{position}", in_a_heap=len(files) > 1, letter=letter.id
            )
            outcomes = _noted(runtime, letter, position, _entered(runtime, letter, upload))
        if (outcome := outcomes[position]).claimed_by:  # so that its files for other bands join the entry
            held.append(Ownership(call=call or "", owner=outcome.claimed_by))
    with runtime.database.write() as session:
        contest_to_change(runtime, session, contest)
        session.get_one(LetterRow, letter.id).done = True
    return letter.id


def _with_their_calls(
    data: bytes, received_at: datetime, unread: Unread | None, rules: Rules
) -> list[tuple[LogFile, str | None]]:
    """The letter's text counts only if no log is attached: it may just quote an earlier letter."""

    def call_of(file: LogFile) -> str | None:
        reading = read_logs([file], rules)
        return None if reading.refused else reading.logs[0].call

    if unread:
        return [(LogFile("", b"", received_at, Refused(unread, limit=MAX_LETTER_BYTES // 1_000_000)), None)]
    attached, pasted = files_in(data, received_at)
    files = [(each, call_of(each)) for each in attached]
    return files if any(call for _, call in files) else files + [(each, call_of(each)) for each in pasted]


def _caller(call: str | None, held: list[Ownership]) -> Caller:
    """A coach's letter may quote the links of several entries."""
    own = [each for each in held if call and home_call(each.call) == home_call(call)]
    found = next((each for each in own if each.call == call), own[0] if own else None)
    return Caller(role="entrant", name=found.call, **dict(found)) if found else Caller(name=MAIL)


def _begun(runtime: Runtime, contest: str, heading: Heading, received_at: datetime, language: Language) -> LetterRow:
    with runtime.database.write() as session:
        contest_to_change(runtime, session, contest)
        letter = session.exec(select(LetterRow).filter_by(contest=contest, digest=heading.digest)).first()
        if letter is None:
            given: dict[str, Any] = asdict(heading) | {"received_at": received_at, "language": language}
            session.add(letter := LetterRow(contest=contest, key=secrets.token_hex(16), **given))
        return letter


def _entered(runtime: Runtime, letter: LetterRow, upload: Upload) -> Outcome:
    language = letter.language
    try:
        try:
            receipt, grant = submit(runtime, letter.contest, upload)
        except (ApiError, OperationalError, OSError):
            raise
        except Exception as error:  # one file must not hold up the mailbox
            log.exception("A file of letter %d failed", letter.id)
            raise refusal_of(upload.file, Refused("letter_unread"), language) from error
    except ApiError as error:
        problems = error.members.get("problems", [])[:_MOST_PROBLEMS]
        return Outcome(file=upload.file.name, code=error.code, said=error.detail, problems=problems)
    # The same bytes from another letter prove nothing; the same key is this very letter, before a crash.
    is_claimed = grant and (grant.repeated or not receipt.duplicate)
    return _outcome_of(receipt, grant.owner if grant and is_claimed else None)


def _outcome_of(receipt: Receipt, claimed_by: str | None) -> Outcome:
    late = any(each.code == "late" for each in receipt.problems)
    return Outcome.model_validate(
        dict(receipt)
        | {
            "said": outcome_in_words(receipt.state, receipt.aside_because),
            "checklog_because": "late" if late else "declared" if receipt.checklog else None,
            "problems": receipt.problems[:_MOST_PROBLEMS],
            "duplicate": receipt.duplicate and not claimed_by,
            "claimed_by": claimed_by,
        }
    )


def _noted(runtime: Runtime, letter: LetterRow, position: int, outcome: Outcome) -> list[Outcome]:
    """Another replica may have noted it first."""
    with runtime.database.write() as session:
        contest_to_change(runtime, session, letter.contest)
        row = session.get_one(LetterRow, letter.id)
        if len(outcomes := outcomes_of(row)) == position:
            outcomes.append(outcome)
            row.outcomes = OUTCOMES.dump_json(outcomes).decode()
        return outcomes
