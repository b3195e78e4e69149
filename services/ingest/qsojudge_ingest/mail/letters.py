"""The record of each letter: what became of its files, as judges and the gateway are told, and its erasure."""

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from qsojudge_api.mail import Letter, MailedFile
from qsojudge_chassis.mail import TakenLetter
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.erasure import GAP, Erasure
from qsojudge_domain.text import Language, Text
from qsojudge_ingest.mail.contacts import contacts_of_files
from qsojudge_ingest.store.contests import contest_row, rules_of
from qsojudge_ingest.store.tables import LetterRow, Submission


class Outcome(MailedFile):
    said: Text
    claimed_by: str | None = None
    """The owner of the entry that the file began."""


OUTCOMES = TypeAdapter(list[Outcome])


def outcomes_of(row: LetterRow) -> list[Outcome]:
    return OUTCOMES.validate_json(row.outcomes)


def described(session: Session, row: LetterRow, language: Language) -> Letter:
    outcomes = outcomes_of(row)
    numbers = [each.submission for each in outcomes]
    states = dict(session.exec(select(Submission.id, Submission.state).where(col(Submission.id).in_(numbers))).all())
    rules = rules_of(session, contest_row(session, row.contest))
    files = [
        MailedFile.model_validate(
            dict(each)
            | {
                "message": each.said(language),
                "state_now": states.get(each.submission),
                "category": each.category and rules.category_title(each.category)(language),
            }
        )
        for each in outcomes
    ]
    return Letter.model_validate(row.model_dump() | {"files": files})


def for_the_reply(session: Session, row: LetterRow) -> TakenLetter:
    """A letter with no file may be a question, or spam with a forged sender. One for a finished contest may be for the next."""
    outcomes, language = outcomes_of(row), row.language
    is_over = contest_row(session, row.contest).edition_kind == "final"
    has_files = any(each.submission or not is_over for each in outcomes)
    claims = {each.submission: each.claimed_by for each in outcomes if each.submission and each.claimed_by}
    contacts = contacts_of_files(session, row.contest, list(claims)) if claims else []
    return TakenLetter(
        letter=described(session, row, language),
        message_id=row.message_id,
        language=language,
        is_answered=has_files and row.kind == "ordinary" and row.sender is not None,
        claimed=[each for each in contacts if each.owner == claims[each.submission]],
    )


def erase_letters(session: Session, erasure: Erasure) -> None:
    """Those of the entries that named the person, those that name them, and all others from the same addresses.

    The digest stays, so that reading the mailbox again brings nothing back.
    """

    def is_theirs(row: LetterRow) -> bool:
        outcomes = outcomes_of(row)
        words = [row.sender, row.sender_name, row.subject, *(each.file.replace("_", " ") for each in outcomes)]
        words += [problem.message for each in outcomes for problem in each.problems]
        prose = {"text": " ".join(filter(None, words))}
        return any(each.call in erasure.calls for each in outcomes) or erasure.scrubbed(prose) != prose

    rows = session.exec(select(LetterRow).filter_by(contest=erasure.contest)).all()
    theirs = {row.id: row.sender for row in rows if is_theirs(row)}
    addresses = {each.lower() for each in theirs.values() if each}
    for row in rows:
        if row.id in theirs or (row.sender or "").lower() in addresses:
            row.sender, row.sender_name, row.subject, row.message_id = None, "", GAP, None
            row.outcomes = OUTCOMES.dump_json([_blanked(each) for each in outcomes_of(row)]).decode()


def _blanked(outcome: Outcome) -> Outcome:
    name = f"{file_stem(outcome.call)}.log" if outcome.call else GAP
    replaces = [each.model_copy(update={"file": name}) for each in outcome.replaces]
    said = Text(GAP, GAP) if outcome.code else outcome.said  # a refusal may quote the file
    return outcome.model_copy(update={"file": name, "problems": [], "replaces": replaces, "said": said})
