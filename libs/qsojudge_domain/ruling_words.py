"""What a ruling changes, and on which lines, in words."""

from qsojudge_domain.bands import band_name, mode_name
from qsojudge_domain.rulings import Decision, Mend
from qsojudge_domain.text import Text, joined, listed

_UNITS = (1440, Text("{n} d", "{n} сут")), (60, Text("{n} h", "{n} ч")), (1, Text("{n} min", "{n} мин"))
_FIELDS = {
    "rst": Text("report", "оценка сигнала"),
    "serial": Text("serial number", "порядковый номер"),
    "locator": Text("locator", "локатор"),
    "age": Text("age", "возраст"),
    "class": Text("class", "категория радиостанции"),
    "region": Text("region", "регион"),
    "number": Text("number", "число"),
    "zone": Text("zone", "зона"),
    "code": Text("code", "код"),
}
_ONLY_CONFIRM = Text("they only confirm the partners", "только для подтверждения связей корреспондентам")


def duration(minutes: int) -> Text:
    left, words = abs(minutes), []
    for length, unit in _UNITS:
        count, left = divmod(left, length)
        words += [unit.fill(n=count)] if count else []
    return joined(" ", words)


def band_words(band: str) -> Text:
    return Text(band_name(band, "en"), band_name(band, "ru"))


def field_words(field: str) -> Text:
    return _FIELDS.get(field) or Text(field, field)


def _change(mend: Mend) -> Text:
    if mend.minutes:
        return Text("time {sign}{by}", "время {sign}{by}").fill(
            sign="+" if mend.minutes > 0 else "−", by=duration(mend.minutes)
        )
    if mend.field:
        return Text("sent {field} {value}", "в переданном номере {field} {value}").fill(
            field=field_words(mend.field), value=mend.value
        )
    if mend.band:
        return Text("band {band}", "диапазон {band}").fill(band=band_words(mend.band))
    words = Text("own call {call}", "свой позывной {call}") if mend.call else Text("mode {mode}", "вид работы {mode}")
    return words.fill(call=mend.call, mode=mend.mode and mode_name(mend.mode))


def _lines(decision: Decision) -> Text | None:
    first, last = decision.first_line, decision.last_line
    cases = (
        (decision.line, Text("line {line}", "строка {line}")),
        (decision.lines, Text("lines {lines}", "строки {lines}")),
        (first and last, Text("lines {first}–{last}", "строки {first}–{last}")),
        (first, Text("from line {first} on", "со строки {first} до конца")),
        (last, Text("up to line {last}", "с начала до строки {last}")),
        (decision.mend and decision.part, Text("the whole file", "весь файл")),
        (decision.mend, Text("the whole log", "весь отчёт")),
    )
    words = next((words for holds, words in cases if holds), None)
    words = words and words.fill(line=decision.line, lines=listed(decision.lines or [], 20), first=first, last=last)
    if words and decision.part:
        return Text("{lines} ({part})", "{lines} ({part})").fill(lines=words, part=band_words(decision.part))
    return words


def particulars(decision: Decision, was: str | None = None) -> Text:
    """`was` is the entry's former call. A correction's values are left out, as they may be people's names."""
    renamed = decision.new_call and f"{was or decision.call} → {decision.new_call}"
    words = (
        Text(renamed, renamed) if renamed else decision.mend and _change(decision.mend),
        _lines(decision),
        None if decision.counts else _ONLY_CONFIRM,
    )
    return joined(", ", [each for each in words if each])
