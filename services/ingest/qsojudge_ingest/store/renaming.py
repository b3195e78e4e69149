"""Between the calls under which files are stored and those under which rulings have them judged."""

from sqlalchemy import ColumnElement, true
from sqlmodel import Session, col, or_, select

from qsojudge_ingest.core.renaming import Renaming
from qsojudge_ingest.store.rulings import ruling_of
from qsojudge_ingest.store.tables import RulingRow, Screenshot, Submission


def calls_with_files(session: Session, contest: str) -> list[str]:
    return list(session.exec(select(Submission.call).filter_by(contest=contest, state="current").distinct()))


def renaming_of(session: Session, contest: str) -> Renaming:
    """It knows only of the entries that such rulings name, as it is asked for on every request of an entrant."""
    may_rename = or_(
        *(col(RulingRow.ruling).contains(f'"action":"{each}"') for each in ("rename", "merge", "mend", "void"))
    )
    query = (
        select(RulingRow).filter_by(contest=contest, withdrawal=None).where(may_rename).order_by(col(RulingRow.number))
    )
    rulings = list(map(ruling_of, session.exec(query)))
    named = {call for each in rulings for call in (each.call, each.new_call) if call}
    filed = select(Submission.call).filter_by(contest=contest, state="current").where(col(Submission.call).in_(named))
    return Renaming(session.exec(filed) if named else (), rulings)


def of_entry(
    session: Session, table: type[Submission | Screenshot | RulingRow], contest: str, call: str | None
) -> ColumnElement[bool]:
    """The rows of the entry that is judged under this call; with no call, all."""
    return col(table.call).in_([call, *renaming_of(session, contest).filed(call)]) if call else true()


def judged_under_part(renaming: Renaming, part: str) -> ColumnElement[bool]:
    """The files of the entries whose call holds these characters."""
    if not part:
        return true()
    ruled = {filed: part in judged for judged, calls in renaming.entries.items() for filed in calls}
    call = col(Submission.call)
    as_filed = call.contains(part.replace("\0", "?"), autoescape=True) & call.not_in(ruled)
    return as_filed | call.in_([filed for filed, holds in ruled.items() if holds])
