"""The contest as an event, in plain words: who holds it, and when."""

from collections.abc import Iterator
from datetime import datetime

from qsojudge_domain.bands import mode_name
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.contest import moment_of
from qsojudge_domain.ruling_words import band_words, duration
from qsojudge_domain.text import Text, aside, commas, joined
from qsojudge_domain.times import MOSCOW, MOSCOW_NAME, day_in_words, moment_in_words
from qsojudge_gateway.site.rule_terms import say

_MOST_TOURS_TOLD = 12


def event_in_plain_words(rules: Rules) -> list[tuple[Text, list[Text]]]:
    sections = ((rules.title, about(rules)), (Text("Times and deadlines", "Время и сроки"), list(_times(rules))))
    return [(heading, sentences) for heading, sentences in sections if sentences]


def about(rules: Rules) -> list[Text]:
    official = rules.official
    disciplines = [joined("", [each.title, aside([each.code])]) for each in official.disciplines]
    facts = (
        ("Organiser: {it}", "Организатор: {it}", rules.organiser),
        ("Status: {it}", "Статус: {it}", official.status),
        ("Number in the calendar of sports events: {it}", "Номер в ЕКП: {it}", official.ekp),
        ("Venue: {it}", "Место проведения: {it}", official.venue),
        (
            "Disciplines and their codes: {it}",
            "Дисциплины и коды по ВРВС: {it}",
            disciplines and joined("; ", disciplines),
        ),
    )
    return [say(en, ru, it=it) for en, ru, it in facts if it]


def span(first: datetime, last: datetime, with_day: bool = True) -> Text:
    """`2 December 2017, 15:00–18:59 UTC (18:00–21:59 MSK)`"""
    if first.date() != last.date():
        return joined(" – ", [moment_in_words(first, "year" if with_day else "day"), moment_in_words(last, "day")])
    utc, moscow = (f"{first.astimezone(zone):%H:%M}–{last.astimezone(zone):%H:%M}" for zone in (first.tzinfo, MOSCOW))
    pattern = "{utc}\N{NO-BREAK SPACE}UTC ({moscow}\N{NO-BREAK SPACE}{name})"
    hours = Text(pattern, pattern).fill(utc=utc, moscow=moscow, name=MOSCOW_NAME)
    return commas([day_in_words(first), hours]) if with_day else hours


def tours_in_words(rules: Rules) -> list[tuple[str, Text, Text]]:
    """Each tour's number, its time, and its modes and bands."""
    several_days = rules.start.date() != rules.end.date()
    return [
        (
            each.label,
            span(moment_of(each.first), moment_of(each.last), several_days),
            commas([*map(mode_name, each.modes), *map(band_words, each.bands if each.bands != rules.bands else ())]),
        )
        for each in rules.periods
    ]


def _times(rules: Rules) -> Iterator[Text]:
    yield say("On the air: {when}", "В эфире: {when}", when=span(rules.start, rules.end))
    if len(tours := tours_in_words(rules)) > _MOST_TOURS_TOLD:
        yield say("Tours and mini-tours: {n}", "Туров и минитуров: {n}", n=len(tours))
    elif len(tours) > 1:
        for label, when, how in tours:
            yield say("Tour {n}: {when}, {how}", "Тур {n}: {when}, {how}", n=label, when=when, how=how)
    deadlines = (
        ("Logs are due by {when}", "Отчёты в зачёт — до {when}", rules.deadlines, rules.deadlines.ranked),
        ("Check logs are taken until {when}", "Отчёты для контроля — до {when}", rules.deadlines, rules.deadlines.checklog),
        ("Protests on conduct: until {when}", "Протесты по ходу соревнования — до {when}", rules.protests, rules.protests.conduct),
    )  # fmt: skip
    for en, ru, section, deadline in deadlines:
        if due := rules.due(deadline):
            yield say(en, ru, section.clause, when=moment_in_words(due))
    if window := rules.protests.results:
        minutes = ((window.days or 0) * 24 + (window.hours or 0)) * 60
        yield say(
            "Protests on results: {time} from the preliminary results",
            "Протесты по итогам: {time} с публикации предварительных итогов",
            rules.protests.clause, time=duration(minutes) if minutes else "0",
        )  # fmt: skip
