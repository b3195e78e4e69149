"""Where an entry's letters go: to the address in its log, or else to the sender of the letter that brought it."""

from sqlmodel import Session, col, select

from qsojudge_api.mail import address_in
from qsojudge_chassis.mail import Contact
from qsojudge_domain import places
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language
from qsojudge_ingest.store.contests import contest_row, rules_of
from qsojudge_ingest.store.readings import Parsed, reading_of
from qsojudge_ingest.store.renaming import of_entry, renaming_of
from qsojudge_ingest.store.tables import EntryRow, LetterRow, Submission

_WHERE_RUSSIAN_IS_OFFICIAL = (places.RUSSIA, "Belarus", "Kazakhstan", "Kyrgyzstan")


def language_of(call: str | None, rules: Rules) -> Language:
    country = places.countries(rules.places.countries).of_call(call) if call else None
    return "ru" if (country or rules.places.home_country) in _WHERE_RUSSIAN_IS_OFFICIAL else "en"


def contacts_of_files(session: Session, contest: str, numbers: list[int]) -> list[Contact]:
    query = select(Submission).filter_by(contest=contest).where(col(Submission.id).in_(numbers))
    return _contacts(session, contest, list(session.exec(query)))


def contacts_of_entries(session: Session, contest: str, call: str | None) -> list[Contact]:
    """One for each entry: by its latest file that has an address. A stranger's file gives none."""
    query = select(Submission).filter_by(contest=contest, state="current")
    files = list(session.exec(query.where(of_entry(session, Submission, contest, call))))
    contacts = [
        each if each.owner else each.model_copy(update={"address": None}) for each in _contacts(session, contest, files)
    ]
    contacts.sort(key=lambda each: (each.call, each.address is not None, each.submission))
    return list({each.call: each for each in contacts}.values())


def _contacts(session: Session, contest: str, files: list[Submission]) -> list[Contact]:
    rules, judged = rules_of(session, contest_row(session, contest)), renaming_of(session, contest).judged
    logs = reading_of(session, files, Parsed(rules)).logs if files else {}

    def contact(file: Submission) -> Contact:
        log, entry = logs.get(file.id or 0), session.get(EntryRow, (contest, file.call))
        letter = session.get(LetterRow, file.letter) if file.letter else None
        sender = letter.sender if letter and letter.kind == "ordinary" else None
        return Contact(
            call=judged(file.call),
            submission=file.id or 0,
            entrys_owner=entry.owner if entry else "",
            owner=file.owner if entry and file.state == "current" and file.owner == entry.owner else None,
            address=address_in((log and log.header.email) or "") or sender,
            language=language_of(judged(file.call), rules),
            answered_at=sender,
        )

    return [contact(each) for each in files]
