"""Published editions."""

from sqlmodel import func, select

from qsojudge_api.editions import EditionInfo
from qsojudge_chassis.database import Database
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.tables import Edition, Run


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
