"""Documents of the results that a caller is shown."""

from collections.abc import Callable

from qsojudge_chassis.callers import Caller
from qsojudge_chassis.database import Database
from qsojudge_domain.text import Language
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.published import ResultsView
from qsojudge_scoring.store.caching import cached_until_erasure
from qsojudge_scoring.store.editions import edition_info
from qsojudge_scoring.store.outcomes import edition_outcome
from qsojudge_scoring.store.protests import protest_records

Printer = Callable[..., bytes]


def printed(
    printer: Printer, shown: ResultsView, caller: Caller, names: bool, language: Language, *more: str | None
) -> bytes:
    if shown.edition:
        return printed_edition(shown.database, shown.contest, shown.edition.number, printer, names, language, *more)
    found = protest_records(shown.database, shown.contest) if caller.judges else []
    return printer(
        Protocol(shown.outcome(), None, caller.contest.panel if caller.contest else [], found, names), language, *more
    )


@cached_until_erasure(32)
def printed_edition(
    database: Database, contest: str, number: int, printer: Printer, names: bool, language: Language, *more: str | None
) -> bytes:
    edition, outcome = edition_info(database, contest, number), edition_outcome(database, contest, number)
    protocol = Protocol(outcome, edition, edition.panel, edition.protests, names, edition.departures, edition.reason)
    return printer(protocol, language, *more)
