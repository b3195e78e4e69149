"""Finds how a final edition would depart from the usual order, and holds the judges to their confirmation."""

from qsojudge_api.editions import NewEdition
from qsojudge_chassis.callers import ContestState
from qsojudge_chassis.database import Database
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.departures import Departure, DepartureCode
from qsojudge_domain.events import now
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text, joined
from qsojudge_scoring.flags import flags_with_closings
from qsojudge_scoring.store.editions import edition_info, latest_numbers

_CONFIRM = Text(
    "To publish all the same, confirm each and give a reason.",
    "Чтобы всё же опубликовать итоги, подтвердите каждый пункт и укажите причину.",
)


def departures(database: Database, contest: str, state: ContestState, revision: int) -> list[Departure]:
    editions = [edition_info(database, contest, each + 1) for each in range(latest_numbers(database, contest)[0])]
    window = editions[-1].protests_until if editions else None
    counts: dict[DepartureCode, int] = {
        "no_preliminary": all(each.kind != "preliminary" for each in editions),
        "protest_window_open": window is not None and in_time(now(), window),
        "open_flags": sum(not each.closed for each in flags_with_closings(database, contest, revision)),
        "no_panel": not state.panel,
    }
    return [Departure(code=code, count=int(count)) for code, count in counts.items() if count]


def demand_confirmation(found: list[Departure], new: NewEdition) -> None:
    """A program written before there were departures sends no `confirmed`, and is not stopped."""
    if new.confirmed is None or not found:
        return
    if not (new.reason or "").strip() or any(each.code not in new.confirmed for each in found):
        text = joined(" ", [*(each.in_words() for each in found), _CONFIRM])
        raise ApiError(409, "not_confirmed", text, departures=found)
