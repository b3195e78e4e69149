"""Phrases that the protocol and diplomas both print."""

from datetime import UTC, datetime

from qsojudge_domain import places
from qsojudge_domain.entries import Entry
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.content import Protocol

_MONTHS = Text(
    "January February March April May June July August September October November December",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_DATES = Text("{days} {year}", "{days} {year} года")
_DRAFT = Text("Draft: the results are not published", "Проект: результаты не опубликованы")
_EDITIONS = {
    "preliminary": Text(
        "Preliminary results, edition {number} of {date}", "Предварительные результаты, редакция № {number} от {date}"
    ),
    "final": Text(
        "Final results, edition {number} of {date}", "Окончательные результаты, редакция № {number} от {date}"
    ),
}
_USUAL_SIGNERS = Text("Chief judge", "Главный судья"), Text("Chief secretary", "Главный секретарь")
_LETTERS_IN_A_LINE, _MOST_LINES_OF_SIGNATURES = 45, 20


def dates(first: datetime, last: datetime, language: Language) -> str:
    """`25 April 2026`, `25–26 April 2026`, `30 April – 1 May 2026`"""
    first, last = first.astimezone(UTC), last.astimezone(UTC)
    start, days = (f"{each.day} {_MONTHS(language).split()[each.month - 1]}" for each in (first, last))
    if first.year != last.year:
        days = f"{start} {first.year} – {days}"
    elif first.month != last.month:
        days = f"{start} – {days}"
    elif first.day != last.day:
        days = f"{first.day}–{days}"
    return _DATES(language, days=days, year=last.year)


def edition(protocol: Protocol, language: Language) -> str:
    stamp = protocol.edition
    if stamp is None:
        return _DRAFT(language)
    date = dates(stamp.published_at, stamp.published_at, language)
    return _EDITIONS[stamp.kind](language, number=stamp.number, date=date)


def made_at(protocol: Protocol) -> datetime:
    """The date in a file's properties. It is never the clock's, so that the same input gives the same bytes."""
    return (protocol.edition.published_at if protocol.edition else protocol.outcome.contest.rules.end).astimezone(UTC)


def home(entry: Entry, rules: Rules, language: Language) -> str | None:
    """The subject's name, or a foreigner's country."""
    if entry.subject:
        return places.subject_title(entry.subject, rules.places.subjects)(language)
    return places.country_title(entry.country)(language) if entry.country else None


def signing_at_the_foot(panel: list[PanelMember]) -> list[PanelMember]:
    """Signatures must leave room for text on their page. If they would not, only the first two judges sign there."""
    signing = [each for each in panel if each.signs]
    lines = sum(2 + max(len(each.position), len(_signed(each))) // _LETTERS_IN_A_LINE for each in signing)
    return signing if lines <= _MOST_LINES_OF_SIGNATURES else signing[:2]


def _signed(member: PanelMember) -> str:
    return ", ".join(filter(None, (member.name, member.category)))


def signers(protocol: Protocol, language: Language) -> list[tuple[str, str]]:
    """Positions and names. With nobody named to sign, the usual two lines are left to be filled in by hand."""
    named = [(each.position, _signed(each)) for each in signing_at_the_foot(protocol.panel)]
    return named or [(position(language), "") for position in _USUAL_SIGNERS]
