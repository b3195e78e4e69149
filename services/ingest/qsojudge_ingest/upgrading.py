"""What is done to the stored contests when another version of the product opens them."""

from sqlmodel import Session, select

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.runtime import Runtime
from qsojudge_ingest.core.packing import reader_version
from qsojudge_ingest.loading import store_readings
from qsojudge_ingest.rulings import with_its_context
from qsojudge_ingest.store.contests import changed, contest_row, contest_to_change, rules_of
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.readings import Parsed, parse_missing
from qsojudge_ingest.store.rulings import ruling_of
from qsojudge_ingest.store.tables import ContestRow, RulingRow


def judge_under_this_version(runtime: Runtime) -> None:
    """The intake must know to which calls each entry answers before it takes a file, and the judges must see this
    version's flags before they publish. A contest with final results is left as it is."""
    reader = reader_version().hex()
    with runtime.database.read() as session:
        rows = session.exec(select(ContestRow).where(ContestRow.reader != reader))
        contests = [row.id for row in rows if row.edition_kind != "final"]
    for contest in contests:
        with runtime.database.read() as session:
            rules = rules_of(session, contest_row(session, contest))
            parsed = parse_missing(session, submissions_of(session, contest, state="current"), Parsed(rules))
        with runtime.database.write() as session:
            row = contest_to_change(runtime, session, contest)
            store_readings(session, row, parsed)
            _give_rulings_their_context(session, row)
            row.reader = reader
            changed(runtime, session, row, "contest.changed", Caller(name="ingest"), change="rejudged")


def _give_rulings_their_context(session: Session, row: ContestRow) -> None:
    """Release 0.1 kept only the QSO's key."""
    for stored in session.exec(select(RulingRow).filter_by(contest=row.id, withdrawal=None)).all():
        if (ruling := ruling_of(stored)).qso and not ruling.context:
            stored.ruling = with_its_context(session, row, ruling).model_dump_json()
