"""The scored lines of a contest's latest run and of its editions. They are slow to unpack, so the latest used stay in memory."""

from functools import lru_cache
from typing import NamedTuple

from sqlmodel import Session, select

from qsojudge_api.results import Results
from qsojudge_chassis.database import Database
from qsojudge_chassis.erasing import last_erasure
from qsojudge_domain import parcels
from qsojudge_domain.lines import PackedText
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.store.caching import Cache
from qsojudge_scoring.store.editions import edition_results
from qsojudge_scoring.store.runs import FLAGS, latest_revision
from qsojudge_scoring.store.tables import Edition, EditionFiles, Run, RunLines
from qsojudge_scoring.store.texts import with_stored_texts

_MOST_LINES, _MOST_OUTCOMES = 12_000_000, 8


class Held(NamedTuple):
    revision: int
    outcome: Outcome


_OFFERED: dict[tuple[str, int | None], tuple[Held, int]] = {}
_HELD = Cache[Held](_MOST_LINES, lambda held: max(held.outcome.contest.lines.height, _MOST_LINES // _MOST_OUTCOMES))


def outcome_of(database: Database, contest: str, revision: int) -> Held:
    """That run or a later one, as only the latest has its lines."""

    def load() -> Held:
        with database.read() as session:
            latest = session.exec(select(RunLines.revision).filter_by(contest=contest)).one()
            if held := _offered(session, contest, None, latest):
                return held
            lines = session.get_one(RunLines, (contest, latest))
            run = session.get_one(Run, (contest, lines.revision))
            scored = with_stored_texts(session, contest, parcels.unpack(lines.parcel))
        return Held(
            run.revision, Outcome(scored, Results.model_validate_json(run.results), FLAGS.validate_json(run.flags))
        )

    return _HELD.get(database, contest, None, load, lambda held: held.revision >= revision)


def texts_in_memory(database: Database, contest: str, erasure: int) -> list[PackedText]:
    held = _HELD.peek(database, contest, None, erasure)
    return list(held.outcome.contest.texts.values()) if held else []


def latest_outcome(database: Database, contest: str) -> Held:
    return outcome_of(database, contest, latest_revision(database, contest) or 0)


def edition_outcome(database: Database, contest: str, number: int) -> Outcome:
    def load() -> Held:
        with database.read() as session:
            revision = session.exec(select(Edition.revision).filter_by(contest=contest, number=number)).one()
            if held := _offered(session, contest, number, revision):
                return held
            parcel = session.exec(select(EditionFiles.parcel).filter_by(contest=contest, number=number)).one()
        results = Results.model_validate_json(edition_results(database, contest, number))
        return Held(revision, Outcome(parcels.unpack(parcel), results, []))

    return _HELD.get(database, contest, number, load).outcome


def offer(contest: str, stored: Held, erasure: int, edition: int | None = None) -> None:
    """A run or an edition that is about to be stored need not be unpacked. `erasure` was the last before it was made."""
    _OFFERED[contest, edition] = stored, erasure


@lru_cache(maxsize=2)
def carrier_of(contest: str) -> parcels.Carrier:
    """A run shares with the one before the columns that have not changed."""
    return parcels.Carrier()


def forget_outcomes(contest: str) -> None:
    carrier_of.cache_clear()
    _HELD.forget(contest)
    for key in [key for key in list(_OFFERED) if key[0] == contest]:
        _OFFERED.pop(key, None)


def _offered(session: Session, contest: str, edition: int | None, revision: int) -> Held | None:
    held, erasure = _OFFERED.get((contest, edition), (None, 0))
    if held is None or held.revision > revision:
        return None
    _OFFERED.pop((contest, edition), None)
    return held if (held.revision, erasure) == (revision, last_erasure(session, contest)) else None
