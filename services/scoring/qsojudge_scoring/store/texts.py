"""The texts of the latest run's lines. Few change from run to run, so they are not stored with its table."""

from collections.abc import Iterable
from dataclasses import replace

from sqlmodel import Session, delete, select

from qsojudge_chassis.bus import ParcelLost
from qsojudge_domain.lines import Contest, PackedText
from qsojudge_scoring.store.tables import LogText


def with_stored_texts(session: Session, contest: str, checked: Contest, held: Iterable[PackedText] = ()) -> Contest:
    """Fills in those that are only named. Those `held` in memory are not fetched again."""
    missing = {each.key for each in checked.texts.values() if not each.packed}
    if missing - set(session.exec(select(LogText.key).filter_by(contest=contest))):
        raise ParcelLost("The parcel leaves out texts that are not stored")
    stored = {each.key: each.packed for each in held}
    if missing - stored.keys():
        stored |= session.exec(select(LogText.key, LogText.packed).filter_by(contest=contest)).all()
    texts = {
        call: each if each.packed else each._replace(packed=stored[each.key]) for call, each in checked.texts.items()
    }
    return replace(checked, texts=texts)


def with_texts_named(scored: Contest) -> Contest:
    return replace(scored, texts={call: each._replace(packed=b"") for call, each in scored.texts.items()})


def keep_texts(session: Session, contest: str, texts: dict[str, bytes]) -> None:
    """These, by their keys, and no others."""
    stored = set(session.exec(select(LogText.key).filter_by(contest=contest)))
    for key in stored - texts.keys():
        session.exec(delete(LogText).filter_by(contest=contest, key=key))
    session.add_all(LogText(contest=contest, key=key, packed=each) for key, each in texts.items() if key not in stored)
