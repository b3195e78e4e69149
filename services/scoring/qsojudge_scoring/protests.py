"""Takes a protest within its window, and closes it."""

from datetime import datetime

from qsojudge_api.protests import NewProtest, Protest, ProtestState
from qsojudge_chassis.callers import Caller
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.runtime import Runtime
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.events import now
from qsojudge_domain.judging.named_lines import named_line
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text
from qsojudge_domain.times import moment_in_words
from qsojudge_scoring.core import Outcome
from qsojudge_scoring.published import ResultsView
from qsojudge_scoring.store.editions import edition_info, latest_numbers
from qsojudge_scoring.store.protests import keep_protest, protests_of
from qsojudge_scoring.store.tables import ProtestRow

MOST_OPEN_BY_ONE = 50
_NOT_OPEN = Text(
    "Protests are taken after a preliminary edition, until the final one.",
    "Протесты принимаются после публикации предварительных итогов и до окончательных.",
)
_TOO_LATE = Text("Protests were taken until {due}.", "Протесты принимались до {due}.")
_TOO_MANY = Text(
    "A station may have {most} open protests at most.",
    "У станции может быть не больше {most} нерассмотренных протестов.",
)
_SETTLED = Text("The protest is no longer open.", "Протест уже закрыт.")


def take_protest(runtime: Runtime, contest: str, new: NewProtest, caller: Caller) -> Protest:
    by, call, filed_at = as_call(new.by or caller.call or ""), as_call(new.call), new.filed_at or now()
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        number, revision = latest_numbers(runtime.database, contest)
        edition = edition_info(runtime.database, contest, number) if number else None
        outcome = ResultsView(runtime.database, contest, revision, True, edition).outcome()
        rules = outcome.contest.rules
        own_window = rules.due(rules.protests.conduct) if new.about == "conduct" else None
        _demand_an_open_window(filed_at, own_window or (edition.protests_until if edition else None))
        _demand_its_object(outcome, by, call, new)
        earlier = protests_of(session, contest)
        if sum(each.by == by and each.state == "open" for each in earlier) >= MOST_OPEN_BY_ONE:
            raise ApiError(409, "too_many_protests", _TOO_MANY.fill(most=MOST_OPEN_BY_ONE))
        given = dict(new) | {"by": by, "call": call, "filed_at": filed_at}
        protest = Protest(**given, id=len(earlier) + 1, state="open", decision=None, edition=number or None)
        return keep_protest(runtime, session, contest, protest, caller)


def _demand_an_open_window(filed_at: datetime, due: datetime | None) -> None:
    if due is None:
        raise ApiError(409, "protests_closed", _NOT_OPEN)
    if not in_time(filed_at, due):
        raise ApiError(409, "protests_closed", _TOO_LATE.fill(due=moment_in_words(due)))


def _demand_its_object(outcome: Outcome, by: str, call: str, new: NewProtest) -> None:
    for each in (by, call):
        if each not in outcome.entries:
            raise not_found("entry", each)
    if new.line:
        named_line(outcome.lines_of(call), call, new.line, new.part, in_any_file=True)


def close_protest(
    runtime: Runtime, contest: str, number: int, caller: Caller, state: ProtestState, decision: str | None
) -> Protest:
    with runtime.database.write() as session:
        runtime.database.lock_contest(session, contest)
        row = session.get(ProtestRow, (contest, number))
        if row is None:
            raise not_found("protest", number)
        if not caller.speaks_for(row.protester):
            raise forbidden()
        if row.state != "open" and "withdrawn" in (row.state, state):
            raise ApiError(409, "protest_closed", _SETTLED)
        changes = {"state": state, "decision": decision, "decided_by": caller.name}
        return keep_protest(
            runtime, session, contest, Protest.model_validate_json(row.protest).model_copy(update=changes), caller
        )
