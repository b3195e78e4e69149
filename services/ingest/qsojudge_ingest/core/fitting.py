"""Fits a new ruling to its entry, or says why it does not fit."""

from collections.abc import Collection

import polars as pl

from qsojudge_domain import places
from qsojudge_domain.callsigns import as_call, can_name_entry, latin, without_suffixes
from qsojudge_domain.changes import change_in, changes
from qsojudge_domain.judging.mends import named_by
from qsojudge_domain.judging.named_lines import named_line
from qsojudge_domain.lines import Contest, claimed, readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.rulings import MOST_LINES, Correction, Mend, Ruling
from qsojudge_domain.text import Text, listed
from qsojudge_domain.unfit import Unfit
from qsojudge_ingest.core.following import EntryQsos, digest_of, unknown_names
from qsojudge_ingest.formats.tokens import field_value

_NOT_CLAIMED = Text(
    "Line {line} is unreadable or an X-QSO, and so has nothing to credit. Send a corrected log for the entrant instead.",
    "Строка {line} не прочитана или помечена X-QSO, засчитать в ней нечего. Загрузите за участника исправленный отчёт.",
)
_NO_LINES = Text(
    "The lines named must hold from 1 to {most} readable QSOs.",
    "В указанных строках должно быть от 1 до {most} прочитанных связей.",
)
_EMPTY = Text("The correction changes nothing.", "В исправлении ничего не указано.")
_UNKNOWN = Text("“{value}” is not one of: {known}.", "«{value}» нет среди допустимых значений: {known}.")
_BAD_VALUE = Text("“{value}” cannot stand in the field {field}.", "Значение «{value}» не подходит для поля {field}.")
_BAD_CALL = Text("“{call}” is not a call.", "«{call}» — не позывной.")
_TAKEN = Text(
    "There is an entry {call} already. If the two are one station, merge them.",
    "Участник {call} уже есть. Если это одна и та же станция, объедините их.",
)
_NO_ENTRY = Text("There is no entry {call}.", "Участника {call} нет.")
_TWICE = Text("Ruling no. {id} has made this very change already.", "Такое же исправление уже внесено решением № {id}.")
_ITSELF = Text("An entry cannot be merged with itself.", "Нельзя объединить участника с ним самим.")


def with_calls_as_judged(ruling: Ruling, rules: Rules) -> Ruling:
    def spelled(written: str) -> str:
        call = without_suffixes(as_call(written), rules.checking.ignored_suffixes)
        if not can_name_entry(call):
            raise Unfit("bad_call", _BAD_CALL.fill(call=written))
        return call

    mend = Mend(call=spelled(ruling.mend.call)) if ruling.mend and ruling.mend.call else ruling.mend
    return ruling.model_copy(
        update={"call": as_call(ruling.call), "to": ruling.to and spelled(ruling.to), "mend": mend}
    )


def demand_fitting_calls(ruling: Ruling, calls: Collection[str]) -> None:
    """`calls` are all the entries, as they are before the ruling."""
    for call in (ruling.call, ruling.to if ruling.action == "merge" else None):
        if call is not None and call not in calls:
            raise Unfit("no_such_entry", _NO_ENTRY.fill(call=call))
    if ruling.action == "merge" and ruling.to == ruling.call:
        raise Unfit("bad_call", _ITSELF)
    new = ruling.mend.call if ruling.mend else ruling.to if ruling.action == "rename" else None
    if new in calls:
        raise Unfit("call_taken", _TAKEN.fill(call=new))


def fitted(ruling: Ruling, contest: Contest, in_force: list[Ruling]) -> Ruling:
    """Tied to its lines. The contest needs to hold only its entry. Raises Unfit."""
    log = contest.lines.filter(entry=ruling.call)
    if ruling.correction:
        _check(ruling.correction, contest.rules)
    if ruling.mend and not ruling.new_call:
        ruling = ruling.model_copy(update={"mend": _as_read(ruling.mend, contest.rules)})
        _places(ruling, log, readable, log.height)
        digest = digest_of(ruling, log, contest.rules)
        # A button that is pressed twice must not move a clock twice.
        if twin := next((each for each in in_force if (each.mend, each.digest) == (ruling.mend, digest)), None):
            raise Unfit("already_mended", _TWICE.fill(id=twin.id))
        return ruling.model_copy(update={"digest": digest})
    if ruling.line:
        at = named_line(log, ruling.call, ruling.line, ruling.part)
        if ruling.action == "credit" and (log["fault_en"][at] or log["excluded"][at]):
            raise Unfit("nothing_to_credit", _NOT_CLAIMED.fill(line=ruling.line))
        return EntryQsos(log, contest.rules).pinned(ruling, at)
    if ruling.action in ("credit", "strike"):
        pins = list(map(EntryQsos(log, contest.rules).pin, _places(ruling, log, readable & claimed, MOST_LINES)))
        return ruling.model_copy(
            update={"qsos": [key for key, _ in pins], "contexts": [context for _, context in pins]}
        )
    return ruling


def _places(ruling: Ruling, log: pl.DataFrame, counts: pl.Expr, most: int) -> list[int]:
    named = log.filter(named_by(ruling))["line"]
    doubtful = {*(ruling.lines or ()), *filter(None, [ruling.line])} - set(named)
    doubtful |= set() if ruling.on_the_whole_log else set(named.filter(named.is_duplicated()))
    if doubtful:
        named_line(log, ruling.call, min(doubtful), ruling.part)
    found = log.select(pl.arg_where(named_by(ruling) & counts)).to_series()
    if not 1 <= len(found) <= most:
        raise Unfit("no_such_line", _NO_LINES.fill(most=most))
    return found.to_list()


def _as_read(mend: Mend, rules: Rules) -> Mend:
    """With its value in the form that a reader gives."""
    change = change_in(mend, rules)
    if change is None:
        known = listed([each.field.key for each in changes(rules) if each.field])
        raise Unfit("no_such_field", _UNKNOWN.fill(value=mend.field, known=known or "—"))
    if change.field is None:
        return mend
    if read := field_value(latin(mend.value or "").strip(), change.field):
        return change.mend(read.value)
    raise Unfit("bad_value", _BAD_VALUE.fill(value=mend.value, field=mend.field))


def _check(correction: Correction, rules: Rules) -> None:
    if not correction.model_dump(exclude_none=True):
        raise Unfit("empty_correction", _EMPTY)
    unknown = unknown_names(correction, rules)
    if "category" in unknown:
        known = listed([*(each.id for each in rules.categories), *rules.labels], 30)
        raise Unfit("no_such_category", _UNKNOWN.fill(value=correction.category, known=known))
    if "subject" in unknown:
        known = listed(sorted(places.subjects(rules.places.subjects).by_code))
        raise Unfit("no_such_subject", _UNKNOWN.fill(value=correction.subject, known=known))
