"""Published editions."""

from sqlmodel import func, select

from qsojudge_api.editions import EditionInfo
from qsojudge_api.results import Results
from qsojudge_chassis.database import Database
from qsojudge_domain import parcels
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.tables import Edition, EditionFiles, Run


def latest_numbers(database: Database, contest: str) -> tuple[int, int]:
    """Of the latest edition, and of the latest revision judged; 0 for none."""
    edition = select(func.max(Edition.number)).where(Edition.contest == contest).scalar_subquery()
    revision = select(func.max(Run.revision)).where(Run.contest == contest).scalar_subquery()
    with database.read() as session:
        found = session.exec(select(edition, revision)).one()
    return found[0] or 0, found[1] or 0


@cached_until_erasure(64)
def edition_info(database: Database, contest: str, number: int) -> EditionInfo:
    with database.read() as session:
        return EditionInfo.model_validate_json(
            session.exec(select(Edition.info).filter_by(contest=contest, number=number)).one()
        )


@cached_until_erasure(16)
def edition_results(database: Database, contest: str, number: int) -> bytes:
    with database.read() as session:
        return session.exec(select(Edition.results).filter_by(contest=contest, number=number)).one().encode()


@cached_until_erasure(3)
def edition_outcome(database: Database, contest: str, number: int) -> Outcome:
    with database.read() as session:
        parcel = session.exec(select(EditionFiles.parcel).filter_by(contest=contest, number=number)).one()
    return Outcome(parcels.unpack(parcel), Results.model_validate_json(edition_results(database, contest, number)), [])
