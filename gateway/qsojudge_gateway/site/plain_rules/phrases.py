"""Phrases that several sections share."""

from qsojudge_domain.rules import Rules, words
from qsojudge_domain.rules.conditions import Qsos
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.limits import TimeOnAir
from qsojudge_domain.ruling_words import duration
from qsojudge_domain.text import Text, aside
from qsojudge_gateway.site.rule_terms import NOTHING


def as_number(value: float) -> Text:
    digits = f"{value:.3f}".rstrip("0").rstrip(".")
    return Text(digits, digits.replace(".", ","))


def for_entries(when: Selector, rules: Rules) -> Text:
    return aside(words.stations_in_words(when, rules))


def for_qsos(qsos: Qsos, rules: Rules) -> Text:
    return aside(words.qsos_in_words(qsos, rules))


def time_on_air(rule: TimeOnAir) -> Text:
    breaks = Text("; only the first {n} count as such", "; учитываются только первые: {n}").fill(n=rule.most_breaks)
    return Text(
        "the first {most} of operating (a break is {least} or more{breaks})",
        "первые {most} работы (перерыв — пауза от {least}{breaks})",
    ).fill(
        most=duration(rule.most),
        least=duration(rule.least_break),
        breaks=NOTHING if rule.most_breaks is None else breaks,
    )
