"""The scored lines of a contest's latest run and of its editions. They are slow to unpack, so the latest used stay in memory."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import polars as pl
from sqlalchemy.exc import NoResultFound
from sqlmodel import Session, col, delete, select

from qsojudge_api.results import Results
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure
from qsojudge_domain import log_texts, parcels
from qsojudge_domain.lines import Contest
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.store.caching import Cache
from qsojudge_scoring.store.editions import edition_results
from qsojudge_scoring.store.runs import FLAGS, latest_revision
from qsojudge_scoring.store.tables import EditionFiles, LogText, Run, RunLines

_MOST_LINES, _MOST_OUTCOMES = 12_000_000, 8
_KEYS_IN_A_QUERY = 500


@dataclass(frozen=True)
class _Held:
    outcome: Outcome
    revision: int = 0
    texts: Mapping[str, pl.Series] = field(default_factory=dict)


_HELD = Cache[_Held](_MOST_LINES, lambda held: max(held.outcome.contest.lines.height, _MOST_LINES // _MOST_OUTCOMES))


def outcome_of(database: Database, contest: str, revision: int) -> tuple[int, Outcome]:
    """That run or a later one, as only the latest has its lines; and its revision."""

    def load(earlier: _Held | None) -> _Held:
        with database.read() as session:
            lines = session.exec(select(RunLines).filter_by(contest=contest)).one()
            run = session.get_one(Run, (contest, lines.revision))
            whole, texts = whole_contest(session, contest, lines.parcel, earlier.texts if earlier else {})
        outcome = Outcome(whole, Results.model_validate_json(run.results), FLAGS.validate_json(run.flags))
        return _Held(outcome, lines.revision, texts)

    held = _HELD.get(database, contest, "latest", load, lambda held: held.revision >= revision)
    return held.revision, held.outcome


def hold_outcome(database: Database, contest: str, revision: int, outcome: Outcome, keys: list[str] | None) -> None:
    """A run that has just been stored need not be unpacked. `keys` name the texts that its table lacks."""

    def complete(earlier: _Held | None) -> _Held:
        with database.read() as session:
            session.exec(select(RunLines.revision).filter_by(contest=contest, revision=revision)).one()
            if last_erasure(session, contest) > revision:
                raise NoResultFound
            whole, texts = _with_texts(session, contest, outcome.contest, keys, earlier.texts if earlier else {})
        return _Held(replace(outcome, contest=whole), revision, texts)

    with suppress(NoResultFound):  # a later run or an erasure has come since
        _HELD.get(database, contest, "latest", complete, lambda held: held.revision >= revision)


def edition_outcome(database: Database, contest: str, number: int) -> Outcome:
    def load(_: object) -> _Held:
        with database.read() as session:
            parcel = session.exec(select(EditionFiles.parcel).filter_by(contest=contest, number=number)).one()
        results = Results.model_validate_json(edition_results(database, contest, number))
        return _Held(Outcome(parcels.unpack(parcel), results, []))

    return _HELD.get(database, contest, number, load).outcome


def hold_edition(database: Database, contest: str, number: int, outcome: Outcome, erasure: int) -> None:
    """It shares the memory of the run that it was made of, unless there has been a later `erasure`."""

    def load(_: object) -> _Held:
        with database.read() as session:
            if last_erasure(session, contest) != erasure:
                raise NoResultFound
        return _Held(replace(outcome, flags=[]))

    with suppress(NoResultFound):
        _HELD.get(database, contest, number, load)


def latest_outcome(database: Database, contest: str) -> tuple[int, Outcome]:
    return outcome_of(database, contest, latest_revision(database, contest) or 0)


def forget_outcomes(contest: str) -> None:
    _HELD.forget(contest)


def whole_contest(
    session: Session, contest: str, parcel: bytes, known: Mapping[str, pl.Series]
) -> tuple[Contest, Mapping[str, pl.Series]]:
    texts = parcels.texts_in(parcel)
    return _with_texts(session, contest, parcels.unpack(parcel), None if texts is None else list(texts), known)


def _with_texts(
    session: Session, contest: str, scored: Contest, keys: list[str] | None, known: Mapping[str, pl.Series]
) -> tuple[Contest, Mapping[str, pl.Series]]:
    if keys is None:
        return scored, {}
    found, missing = dict(known), [key for key in keys if key not in known]
    for first in range(0, len(missing), _KEYS_IN_A_QUERY):
        some = col(LogText.key).in_(missing[first : first + _KEYS_IN_A_QUERY])
        rows = session.exec(select(LogText.key, LogText.packed).filter_by(contest=contest).where(some))
        found |= {key: log_texts.unpack_text(packed) for key, packed in rows}
    texts = {key: found[key] for key in keys}
    return log_texts.with_texts(scored, texts.values()), texts


def stored_texts(session: Session, contest: str) -> set[str]:
    return set(session.exec(select(LogText.key).filter_by(contest=contest)))


def keep_texts(session: Session, contest: str, texts: parcels.Texts) -> None:
    """These, and no others."""
    stored = stored_texts(session, contest)
    for key in stored - texts.keys():
        session.exec(delete(LogText).filter_by(contest=contest, key=key))
    session.add_all(LogText(contest=contest, key=key, packed=each) for key, each in texts.items() if key not in stored)
