"""Where a station is: subjects and federal districts of Russia, and countries."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from qsojudge_domain import callsigns, tables
from qsojudge_domain.countries import CONTINENT_NAMES as CONTINENT_NAMES
from qsojudge_domain.countries import RUSSIA as RUSSIA
from qsojudge_domain.countries import countries as countries
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text

DISTRICT_NAMES = {
    "northwest": Text("Northwestern district", "СЗФО"),
    "central": Text("Central district", "ЦФО"),
    "volga": Text("Volga district", "ПФО"),
    "south": Text("Southern district", "ЮФО"),
    "north-caucasus": Text("North Caucasus district", "СКФО"),
    "ural": Text("Ural district", "УрФО"),
    "siberia": Text("Siberian district", "СФО"),
    "far-east": Text("Far Eastern district", "ДФО"),
}
DISTRICT_BY_DIGIT = {
    "1": "northwest", "2": "northwest", "3": "central", "4": "volga", "6": "south",
    "7": "north-caucasus", "8": "ural", "9": "siberia", "0": "far-east",
}  # fmt: skip

_OLD_CODES = {"CT": "ZK", "JA": "YR", "JN": "YN"}
_LOCATION = re.compile(r"([A-Z]{2})(?:[- ]?([0-9]{1,3}))?")


@dataclass(frozen=True)
class Subject:
    code: str
    name: str
    district: str | None
    name_en: str = ""

    @property
    def title(self) -> Text:
        """With no English name of its own, a subject has that of its bundled namesake, or else the Russian one."""
        namesakes = (each.name_en for each in subjects().by_code.values() if each.name == self.name)
        return Text(self.name_en or next(namesakes, self.name), self.name)


class Subjects:
    """A table with the columns `code`, `name_ru`, `district` and `call_blocks`, and perhaps `name_en`."""

    def __init__(self, table: str) -> None:
        self.by_code: dict[str, Subject] = {}
        self.by_block: dict[str, Subject] = {}
        rows = tables.rows(table)
        _, columns = next(rows, (1, []))
        if missing := [name for name in ("code", "name_ru", "district", "call_blocks") if name not in columns]:
            raise Invalid(
                f"line 1: the columns {', '.join(missing)} are missing", f"строка 1: нет столбцов {', '.join(missing)}"
            )
        for number, cells in rows:
            if len(cells) != len(columns):
                raise Invalid(
                    f"line {number}: {len(cells)} cells under {len(columns)} columns",
                    f"строка {number}: ячеек {len(cells)}, а столбцов {len(columns)}",
                )
            row = dict(zip(columns, cells, strict=True))
            subject = Subject(row["code"], row["name_ru"], row["district"] or None, row.get("name_en", ""))
            self.by_code[subject.code] = subject
            self.by_block |= dict.fromkeys(row["call_blocks"].split(), subject)

    def at_location(self, location: str) -> Subject | None:
        """The subject that a LOCATION line names: `CB`, `CB-01`, an old code, or the subject's name."""
        if match := _LOCATION.fullmatch(callsigns.latin(location.strip())):
            return self.by_code.get(match[1]) or self.by_code.get(_OLD_CODES.get(match[1], ""))
        return next((each for each in self.by_code.values() if each.name.casefold() == location.casefold()), None)

    def local_district_at(self, location: str) -> str | None:
        """`MO-01` of `MO-01`, `MO01` or `МО 1`."""
        match, subject = _LOCATION.fullmatch(callsigns.latin(location.strip())), self.at_location(location)
        return f"{subject.code}-{int(match[2]):02}" if subject and match and match[2] else None

    def of_call(self, call: str) -> Subject | None:
        return self.by_block.get(callsigns.block(call) or "")


@lru_cache(maxsize=8)
def subjects(table: str | None = None) -> Subjects:
    return Subjects(tables.bundled("subjects.csv") if table is None else table)


@cache
def _country_names() -> dict[str, list[str]]:
    return {name: rest for _, (name, *rest) in list(tables.rows(tables.bundled("countries.csv")))[1:]}


def country_title(name: str) -> Text:
    """For a country as cty.csv names it. A name that countries.csv lacks stays as it is."""
    territory, russian = _country_names().get(name, ("", name))
    if not territory:
        return Text(name, russian)
    from babel import Locale  # here, as judging seldom needs it and should start quickly

    return Text(Locale("en").territories[territory], Locale("ru").territories[territory])


def subject_title(code: str, table: str | None = None) -> Text:
    """`table` is the rules' `places.subjects`. A code that it lacks stays as it is."""
    subject = subjects(table).by_code.get(code)
    return subject.title if subject else Text(code, code)


def title_of(kind: str, value: str, table: str | None = None) -> Text:
    """For a value of one of a station's `PlaceKey`s. What has no name stays as it is."""
    if kind == "subject":
        return subject_title(value, table)
    if kind in ("country", "foreign_country", "entity"):
        return country_title(value)
    return {"district": DISTRICT_NAMES, "continent": CONTINENT_NAMES}.get(kind, {}).get(value) or Text(value, value)
