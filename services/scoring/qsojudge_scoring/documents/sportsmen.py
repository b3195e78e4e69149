"""The columns that say who a station is. The protocol's personal data comes from here and nowhere else."""

from qsojudge_api.results import label_of
from qsojudge_domain.entries import RANK_NAMES, Entry, Person
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.captions import home
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Cell, Head, Heads
from qsojudge_scoring.documents.words import COLUMN_NAMES

_PUBLIC = Head(COLUMN_NAMES["call"], "call"), Head(COLUMN_NAMES["home"], "text")
_FOR_SIGNING = (
    Head(COLUMN_NAMES["call"], "call"),
    Head(COLUMN_NAMES["name"], "prose", always=True),
    Head(Text("Year of birth", "Год рождения"), "year", always=True),
    Head(Text("Sports rank", "Разряд, звание"), "rank", always=True),
    Head(COLUMN_NAMES["home"], "text", always=True),
    Head(Text("Club", "Клуб"), "text", always=True),
    Head(Text("Coach", "Тренер"), "text", always=True),
)
_AGE = Text("age {age}", "возраст {age}")


def station_heads(protocol: Protocol) -> Heads:
    return _FOR_SIGNING if protocol.names else _PUBLIC


def station_cells(entry: Entry, protocol: Protocol, language: Language) -> list[Cell | list[Cell]]:
    where = home(entry, protocol.outcome.contest.rules, language)
    call = label_of(entry.call, entry.part, language)
    if not protocol.names:
        return [call, where]
    people = entry.personal.operators or [Person()]
    return [
        call,
        [each.name or each.call for each in people],
        [each.year or (_AGE(language, age=each.age) if each.age else None) for each in people],
        [RANK_NAMES[each.rank](language) if each.rank else None for each in people],
        where,
        entry.club,
        ", ".join(each.name for each in entry.personal.coaches if each.name),
    ]
