"""Diplomas and certificates, a page each."""

from collections import defaultdict
from dataclasses import asdict, dataclass

from qsojudge_api.results import GivenAward
from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import Person
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents import captions
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.typesetting import typeset

_GIVEN = {"diploma": Text("is awarded to", "награждается"), "certificate": Text("is presented to", "получает")}
_TO_TEAM = Text("{given} the team of", "{given} команда")
_COACHES = Text("Coach: {names}", "Тренер: {names}"), Text("Coaches: {names}", "Тренеры: {names}")
_PLACE = Text("place", "место")
_TAKING_PART = Text("for taking part", "за участие")
_SCORE = Text("Score: {score}", "Результат: {score}")


@dataclass(frozen=True)
class _Recipient:
    call: str | None
    team: str | None
    members: list[str]
    """A station's operators, or a team's calls."""
    home: str | None = None
    coaches: str | None = None


def _names(people: list[Person], protocol: Protocol) -> list[str]:
    return [person.name for person in people if person.name and protocol.names]


def _recipient(award: GivenAward, protocol: Protocol, language: Language) -> _Recipient:
    outcome = protocol.outcome
    if award.call is None:
        table = next(table for table in outcome.results.teams if table.id == award.table)
        team = next(row for row in table.rows if row.subject == award.subject)
        name = team.name_in(language, outcome.contest.rules.places.subjects)
        return _Recipient(None, name, [member.call for member in team.members])
    entry, _ = outcome.entry(award.call, award.part)
    coaches = _names(entry.personal.coaches, protocol)
    return _Recipient(
        call=entry.call,
        team=None,
        members=_names(entry.personal.operators, protocol),
        home=entry.club or captions.home(entry, outcome.contest.rules, language),
        coaches=_COACHES[len(coaches) > 1](language, names=", ".join(coaches)) if coaches else None,
    )


def _place(place: int, language: Language) -> str:
    if language == "ru":
        return "I" * place if place <= 3 else str(place)
    ending = "th" if 11 <= place % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"


def _pages(protocol: Protocol, language: Language, only: str | None, part: str | None) -> list[dict[str, object]]:
    results = protocol.outcome.results
    tables = {table.id: table.title for table in (*results.standings, *results.teams)}
    awards = [award for award in results.awards if only in (None, award.call or award.subject)]
    awards = [award for award in awards if not (part and award.part) or award.part == part]
    titles: dict[tuple[str, str | None], list[Text | None]] = defaultdict(list)
    for award in awards:
        if award.kind == "title":
            titles[award.table, award.call or award.subject].append(award.title)
    return [
        asdict(_recipient(award, protocol, language))
        | {
            "kind": AWARD_NAMES[award.kind](language),
            "given": _GIVEN[award.kind](language) if award.call else _TO_TEAM(language, given=_GIVEN[award.kind]),
            "titles": [
                each(language) for each in (*titles[award.table, award.call or award.subject], award.title) if each
            ],
            "place": _place(award.place, language) if award.place else None,
            "merit": (_PLACE if award.place else _TAKING_PART)(language),
            "standing": tables[award.table](language),
            "score": _SCORE(language, score=award.score),
        }
        for award in awards
        if award.kind in _GIVEN
    ]


def diplomas_pdf(protocol: Protocol, language: Language, only: str | None = None, part: str | None = None) -> bytes:
    """`only` is a call, or a team's subject code. Raises LookupError if there is nothing to print."""
    pages = _pages(protocol, language, only, part)
    if not pages:
        raise LookupError(f"no diploma or certificate is given to {'anyone' if only is None else only}")
    rules = protocol.outcome.contest.rules
    final = protocol.edition is not None and protocol.edition.kind == "final"
    data: dict[str, object] = {
        "contest": rules.title(language),
        "organiser": rules.organiser(language) if rules.organiser else None,
        "dates": captions.dates(rules.start, rules.end, language),
        "caveat": None if final else captions.edition(protocol, language),
        "signers": captions.signers(protocol, language),
        "pages": pages,
    }
    made_at = captions.made_at(protocol)
    return typeset("diploma.typ", data, language, made_at, pictures=typeset("ornaments.typ", {}, language, made_at))
