"""The protocol's sections on what the judges decided, and why."""

from datetime import datetime

from qsojudge_api.protests import ProtestRecord, ProtestState
from qsojudge_api.results import Reason, label_of
from qsojudge_domain.bands import band_name
from qsojudge_domain.entries import Status
from qsojudge_domain.ruling_words import particulars
from qsojudge_domain.rulings import Action, Ruling
from qsojudge_domain.text import Language, Text, cited, listed
from qsojudge_domain.times import moment_in_words
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Block, Head, Heads, Section, section
from qsojudge_scoring.documents.sportsmen import station_cells, station_heads
from qsojudge_scoring.documents.words import COLUMN_NAMES

_CALL, _NUMBER = Head(COLUMN_NAMES["call"], "call"), Head(Text("No.", "№"), "place")
_WHY = Head(Text("Reason", "Основание"), "prose")
_PENALTIES: Heads = (_CALL, _WHY, Head(Text("Penalty", "Штраф"), "number"))
_RULINGS: Heads = (
    _NUMBER,
    Head(Text("Made", "Принято"), "short"),
    _CALL,
    Head(Text("Ruling", "Решение"), "text"),
    _WHY,
)
_PROTESTS: Heads = (
    _NUMBER,
    Head(Text("Filed", "Подан"), "short"),
    Head(Text("From", "Заявитель"), "call"),
    Head(Text("About", "Предмет"), "text"),
    Head(Text("Decision", "Решение"), "prose"),
)
_DEPARTURES: Heads = (Head(Text("When the final results were published", "На момент публикации"), "prose"),)
_ACTIONS: dict[Action, Text] = {
    "credit": Text("QSO credited", "Связь засчитана"),
    "strike": Text("QSO struck out", "Связь снята"),
    "correct": Text("Entry's details corrected", "Исправлены данные участника"),
    "checklog": Text("Made a check log", "Отчёт принят для контроля"),
    "remove": Text("Removed", "Снятие с зачёта"),
    "reinstate": Text("Reinstated", "Восстановление в зачёте"),
    "penalty": Text("Penalty", "Штраф"),
    "mend": Text("Log mended", "Исправлен отчёт"),
    "rename": Text("Call changed", "Изменён позывной"),
    "merge": Text("Entries merged", "Объединены отчёты"),
    "void": Text("Log voided", "Отчёт аннулирован"),
}
_ABOUT = {
    "results": Text("Results of {call}", "Результат {call}"),
    "conduct": Text("Conduct of {call}", "Действия {call}"),
}
_STATES: dict[ProtestState, Text] = {
    "open": Text("Not yet decided.", "На рассмотрении."),
    "upheld": Text("Upheld.", "Удовлетворён."),
    "rejected": Text("Rejected.", "Отклонён."),
    "withdrawn": Text("Withdrawn.", "Отозван."),
}
_LINE = Text(", line {line}", ", строка {line}")
_LAPSED = Text(" (no longer has an effect)", " (утратило силу)")
_ON_PROTEST = Text(", on protest no. {number}", ", по протесту № {number}")
_RULED = Text("See the judges' rulings: no. {numbers}.", "См. решения судейской коллегии: № {numbers}.")
_NOT_RULED = Text(
    "No ruling was made on it, so it changed no result.", "Решение об изменении результатов по нему не принято."
)
_REASON = Text("The judges' reason: {reason}", "Обоснование судейской коллегии: {reason}")
_NO_REASON = Text("No reason was given.", "Обоснование не указано.")
_NONE = Text("None.", "Нет.")


def moment(when: datetime, language: Language) -> str:
    return moment_in_words(when)(language)


def _why(reason: Reason, language: Language) -> str:
    return reason.text(language) + cited(reason.clause, language)


def _line(of: ProtestRecord, language: Language) -> str:
    part = f" ({band_name(of.part, language)})" if of.part else ""
    return _LINE(language, line=of.line) + part if of.line else ""


def _unranked(title: Text, status: Status, protocol: Protocol, language: Language) -> Section:
    rows = [
        (*station_cells(entry, protocol, language), "\n".join(_why(each, language) for each in result.reasons))
        for entry, result in protocol.outcome.scored.values()
        if result.status == status
    ]
    return section(title, (*station_heads(protocol), _WHY), [Block(rows)], language, None if rows else _NONE(language))


def removed(protocol: Protocol, language: Language) -> Section:
    return _unranked(Text("Removed stations", "Снятые с зачёта"), "removed", protocol, language)


def check_logs(protocol: Protocol, language: Language) -> Section:
    return _unranked(Text("Check logs", "Отчёты для контроля"), "checklog", protocol, language)


def penalties(protocol: Protocol, language: Language) -> Section:
    entries = protocol.outcome.results.entries
    rows = [
        (label_of(entry.call, entry.part, language), _why(each, language), each.points)
        for entry in entries
        for each in entry.penalties
    ]
    return section(Text("Penalties", "Штрафы"), _PENALTIES, [Block(rows)], language)


def _action(ruling: Ruling, language: Language) -> str:
    amount = f" {ruling.points}" if ruling.points else f" {ruling.percent}%" if ruling.percent else ""
    words = _ACTIONS[ruling.action](language) + amount, particulars(ruling, ruling.was)(language)
    answers = _ON_PROTEST(language, number=ruling.protest) if ruling.protest else ""
    return ", ".join(filter(None, words)) + answers + _LAPSED(language) * ruling.lapsed


def rulings(protocol: Protocol, language: Language) -> Section:
    rows = [
        (each.id, moment(each.made_at, language), each.call, _action(each, language), each.reason)
        for each in protocol.outcome.contest.rulings
    ]
    return section(Text("Judges' rulings", "Решения судейской коллегии"), _RULINGS, [Block(rows)], language)


def file_actions(protocol: Protocol, language: Language) -> Section:
    rows = [
        (moment(each.made_at, language) if each.made_at else None, each.call, each.in_words(language), each.reason)
        for each in protocol.outcome.contest.file_actions
    ]
    return section(Text("Decisions on files", "Решения по файлам отчётов"), _RULINGS[1:], [Block(rows)], language)


def _decision(protest: ProtestRecord, language: Language) -> str:
    words = " ".join(filter(None, (_STATES[protest.state](language), protest.decision)))
    if protest.state != "upheld" or protest.rulings is None:
        return words
    return words + "\n" + (_RULED if protest.rulings else _NOT_RULED)(language, numbers=listed(protest.rulings, 100))


def protests(protocol: Protocol, language: Language) -> Section:
    rows = [
        (
            each.id,
            moment(each.filed_at, language),
            each.by,
            _ABOUT[each.about](language, call=each.call) + _line(each, language),
            _decision(each, language),
        )
        for each in protocol.protests
    ]
    return section(Text("Protests", "Протесты"), _PROTESTS, [Block(rows)], language, None if rows else _NONE(language))


def departures(protocol: Protocol, language: Language) -> Section:
    rows = [(each.in_words()(language),) for each in protocol.departures]
    why = _REASON(language, reason=protocol.reason) if protocol.reason else _NO_REASON(language)
    title = Text("Departures from the usual order", "Отступления от обычного порядка")
    return section(title, _DEPARTURES, [Block(rows)], language, why if rows else None)
