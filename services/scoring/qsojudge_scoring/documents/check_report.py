"""The check report as plain text."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from qsojudge_api.reports import CheckReport
from qsojudge_api.results import Qso, Tally, label_of
from qsojudge_domain.bands import BANDS, band_name
from qsojudge_domain.entries import STATUS_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language, Text, cited
from qsojudge_domain.times import MOSCOW, MOSCOW_NAME, moment_in_words
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_scoring.documents.captions import dates

_TITLE = Text("Check report: {call}", "Отчёт о проверке: {call}")
_STATUS = Text("Status: {status}", "Статус: {status}")
_CATEGORY = Text("Category: {category}", "Зачётная группа: {category}")
_QSOS = Text("QSOs: {claimed} claimed, {credited} credited", "Связи: заявлено {claimed}, засчитано {credited}")
_SCORE = Text("Score: {sum}", "Результат: {sum}")
_PENALTY = Text("Penalty {points}: {text}", "Штраф {points}: {text}")
_PLACE = Text("{title}: place {place} of {of}, score {score}", "{title}: место {place} из {of}, результат {score}")
_NO_PLACE = Text("{title}: no places are given, score {score}", "{title}: места не определяются, результат {score}")
_ADDS_UP = Text("How the score adds up", "Из чего складывается результат")
_COLUMNS = Text(
    "Tour|Band|Claimed|Credited|Points|Bonus|Multiplier", "Тур|Диапазон|Заявлено|Засчитано|Очки|Бонус|Множитель"
)
_TOTAL = Text("Total", "Итого")
_MULTIPLIERS = Text("Multipliers: {values}", "Множители: {values}")
_LOST = Text("QSOs not credited in full, and rulings", "Связи, не засчитанные полностью, и решения судей")
_LINE = Text("Line {line}: {verdict}", "Строка {line}: {verdict}")
_STILL = Text(", points: {points}", ", очков: {points}")
_MISCOPIED = Text("How others miscopied you", "Как ошибались ваши корреспонденты")
_MISCOPY = Text("Line {line}: {by} logged {logged} for {sent}", "Строка {line}: у {by} записано {logged} вместо {sent}")
_FILES = Text("What the judges did with the files", "Действия судей с файлами")
_MENDS = Text("Lines that the judges mended, as they were written", "Строки, исправленные судьями, в исходном виде")
_MEND = Text(
    "Ruling no. {ruling}, on the log of {call}: {change}. {reason}",
    "Решение № {ruling}, отчёт {call}: {change}. {reason}",
)
_RAW = Text("Score as logged: {raw}. After checking: {score}", "Результат по отчёту: {raw}. После проверки: {score}")
_ERRORS = Text(
    "Errors: {errors}, or {percent}% of QSOs. The contest's median: {median}%",
    "Ошибок: {errors}, или {percent}% связей. Медиана по соревнованию: {median}%",
)
_BY_BAND = Text("By band", "По диапазонам")
_BAND_COLUMNS = Text(
    "Band|Claimed|Credited|Points as logged|Points|Mult. as logged|Mult.",
    "Диапазон|Заявлено|Засчитано|Очки по отчёту|Очки|Множ. по отчёту|Множ.",
)
_UNIQUES = Text(
    "Credited QSOs with a call that is in no other log", "Засчитанные связи с позывными, которых нет в других отчётах"
)
_UNIQUE = Text("Line {line}: {call}", "Строка {line}: {call}")
_LIKELY = Text("Line {line}: {call}, perhaps {likely}", "Строка {line}: {call}, возможно, {likely}")
_BY_HOUR = Text("QSOs by hour: credited (−lost)", "Связи по часам: засчитано (−снято)")
_BY_DIRECTION = Text("QSOs by direction", "Связи по направлениям")
_DIRECTION_COLUMNS = Text("Direction|Credited|Lost|Farthest|km", "Направление|Засчитано|Снято|Самая дальняя|км")
_NONE = Text("None.", "Нет.")
_TERMS = {
    "points": Text("{} points", "очки {}"),
    "bonus": Text("{} bonus", "бонус {}"),
    "multiplier": Text("multiplier {}", "множитель {}"),
    "penalty": Text("{} penalty", "штраф {}"),
}


def score_as_a_sum(tally: Tally, language: Language) -> str:
    """`(72 points + 24 bonus) × multiplier 3 − 5 penalty = 283`"""
    term = {name: text(language).format(getattr(tally, name)) for name, text in _TERMS.items()}
    written = f"{term['points']} + {term['bonus']}" if tally.bonus else term["points"]
    if tally.multiplier is not None:
        written = f"({written}) × {term['multiplier']}" if tally.bonus else f"{written} × {term['multiplier']}"
    if tally.penalty:
        written += f" − {term['penalty']}"
    return str(tally.score) if written == term["points"] else f"{written} = {tally.score}"


def as_text(report: CheckReport, rules: Rules, language: Language) -> str:
    sections = [
        _summary(report, rules, language),
        *([_headed(_FILES(language), _file_actions(report, language), language)] if report.file_actions else []),
        _headed(_BY_BAND(language), _by_band(report, rules, language), language),
        _headed(_ADDS_UP(language), _subtotals(report, rules, language), language),
        _headed(_LOST(language), _lost(report, language), language),
        *([_headed(_MENDS(language), _mends(report, language), language)] if report.mends else []),
        _headed(
            _MISCOPIED(language), (_MISCOPY(language, **dict(each)) for each in report.miscopied_by_others), language
        ),
        *([_headed(_UNIQUES(language), _uniques(report, language), language)] if report.uniques else []),
        _headed(_BY_HOUR(language), _hours(report, language), language),
        *([_headed(_BY_DIRECTION(language), _directions(report, language), language)] if report.directions else []),
    ]
    return "\n\n".join("\n".join(section).rstrip() for section in sections) + "\n"


def _headed(heading: str, lines: Iterator[str], language: Language) -> list[str]:
    return [heading, "-" * len(heading), *(list(lines) or [_NONE(language)])]


def _summary(report: CheckReport, rules: Rules, language: Language) -> Iterator[str]:
    entry = report.entry
    yield _TITLE(language, call=label_of(entry.call, entry.part, language))
    yield f"{rules.title(language)}, {dates(rules.start, rules.end, language)}"
    yield ""
    if entry.raw_score is not None:
        yield _RAW(language, raw=entry.raw_score, score=entry.score)
    if rate := report.error_rate:
        percent, median = (_decimal(each) for each in (rate.percent, rate.median_percent))
        yield _ERRORS(language, errors=rate.errors, percent=percent, median=median)
    yield _STATUS(language, status=STATUS_NAMES[entry.status])
    yield from (f"  {reason.text(language)}{cited(reason.clause, language)}" for reason in entry.reasons)
    yield _CATEGORY(language, category=rules.category_title(entry.category) if entry.category else "—")
    yield _QSOS(language, claimed=entry.claimed_qsos, credited=entry.credited_qsos)
    yield _SCORE(language, sum=score_as_a_sum(entry, language))
    for penalty in entry.penalties:
        yield "  " + _PENALTY(language, points=penalty.points, text=penalty.text) + cited(penalty.clause, language)
    yield from ((_PLACE if each.place else _NO_PLACE)(language, **dict(each)) for each in report.placings)


def _file_actions(report: CheckReport, language: Language) -> Iterator[str]:
    for each in report.file_actions:
        when = f"{moment_in_words(each.made_at)(language)}. " if each.made_at else ""
        yield f"{when}{each.in_words(language)}. {each.reason or ''}".rstrip()


def _subtotals(report: CheckReport, rules: Rules, language: Language) -> Iterator[str]:
    entry = report.entry
    rows: list[Sequence[object]] = [_COLUMNS(language).split("|")]
    for each in report.subtotals:
        band = band_name(each.band, language) if each.band else "—"
        rows.append(
            (each.tour or "—", band, each.claimed_qsos, each.credited_qsos, each.points, each.bonus, each.multiplier)
        )
    rows.append(
        (_TOTAL(language), "", entry.claimed_qsos, entry.credited_qsos, entry.points, entry.bonus, entry.multiplier)
    )
    shown = [0, 1, 2, 3, 4] + [5] * bool(rules.bonuses) + [6] * bool(rules.multipliers)
    yield from _columns(rows, shown)
    if report.multipliers:
        yield ""
        worked = ", ".join(each(language) for each in report.multiplier_titles)
        yield from textwrap.wrap(_MULTIPLIERS(language, values=worked), 100)


def _decimal(value: float) -> Text:
    return Text(f"{value:.1f}", f"{value:.1f}".replace(".", ","))


def _columns(rows: Sequence[Sequence[object]], shown: Sequence[int] | None = None) -> Iterator[str]:
    widths = {column: max(len(str(row[column])) for row in rows) for column in shown or range(len(rows[0]))}
    return ("  ".join(str(row[column]).rjust(width) for column, width in widths.items()) for row in rows)


def _by_band(report: CheckReport, rules: Rules, language: Language) -> Iterator[str]:
    rows = [
        (
            band_name(each.band, language) if each.band else "—",
            each.claimed_qsos,
            each.credited_qsos,
            each.raw_points,
            each.points,
            each.raw_multiplier,
            each.multiplier,
        )
        for each in report.by_band
    ]
    return _columns([_BAND_COLUMNS(language).split("|"), *rows], range(7 if rules.multipliers else 5))


def _uniques(report: CheckReport, language: Language) -> Iterator[str]:
    for each in report.uniques:
        line = f"{each.line} ({band_name(each.part, language)})" if each.part else each.line
        yield (_LIKELY if each.likely else _UNIQUE)(language, line=line, call=each.call, likely=each.likely)


def _hours(report: CheckReport, language: Language) -> Iterator[str]:
    bands = [band for band in BANDS if any(each.band == band for each in report.hours)]
    cells: dict[datetime, dict[str, str]] = defaultdict(dict)
    for each in report.hours:
        cells[each.at][each.band] = f"{each.credited} (−{each.lost})" if each.lost else str(each.credited)
    rows = [
        (f"{at:%d.%m %H:%M}", f"{at.astimezone(MOSCOW):%H:%M}", *(row.get(band, "") for band in bands))
        for at, row in cells.items()
    ]
    return (
        _columns([("UTC", MOSCOW_NAME(language), *(band_name(each, language) for each in bands)), *rows])
        if rows
        else iter(())
    )


def _directions(report: CheckReport, language: Language) -> Iterator[str]:
    rows = [
        (each.name(language), each.credited, each.lost, each.farthest.call, each.farthest.km)
        for each in report.directions
    ]
    return _columns([_DIRECTION_COLUMNS(language).split("|"), *rows])


def _lost(report: CheckReport, language: Language) -> Iterator[str]:
    for qso in report.lost:
        line = f"{qso.line} ({band_name(qso.part, language)})" if qso.part else qso.line
        still = _STILL(language, points=qso.points) if qso.points else ""
        yield _LINE(language, line=line, verdict=VERDICT_NAMES[qso.verdict]) + cited(qso.clause, language) + still
        yield f"  {qso.explanation}"
        yield from _as_written(report.entry.call, qso)
        yield ""


def _mends(report: CheckReport, language: Language) -> Iterator[str]:
    for mend in report.mends:
        yield _MEND(language, **dict(mend))
        yield from (line for qso in mend.qsos for line in _as_written(report.entry.call, qso))
        yield ""


def _as_written(call: str, qso: Qso) -> Iterator[str]:
    shown = {f"{call}:{qso.line}": qso.text}
    if qso.partner:
        shown[f"{qso.partner.call}:{qso.partner.line}"] = qso.partner.text
    yield from (f"    {where:<16} {text}" for where, text in shown.items())
