"""Where a station is: subjects and federal districts of Russia, and countries."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from qsojudge_domain import callsigns
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text

RUSSIA = "Russia"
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

_RUSSIAN_ENTITIES = {"UA", "UA2", "UA9", "R1FJ"}
_OLD_CODES = {"CT": "ZK", "JA": "YR", "JN": "YN"}
_LOCATION = re.compile(r"([A-Z]{2})(?:[- ]?[0-9]{1,3})?")
_ZONE_OVERRIDES = re.compile(r"[(\[<{~].*")
_NOT_A_PREFIX = {"P", "M", "A", "AM", "MM", "QRP", "QRPP", "LH", "YL", "J", "B", "R"}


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


def _bundled(name: str) -> str:
    return files("qsojudge_domain").joinpath("data", name).read_text(encoding="utf-8")


def _rows(table: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(table.lstrip("\ufeff"), newline=""))
    try:
        yield from ((reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row))
    except csv.Error as error:
        raise Invalid(f"line {reader.line_num}: {error}", f"строка {reader.line_num} таблицы не читается") from error


class Subjects:
    """A table with the columns `code`, `name_ru`, `district` and `call_blocks`, and perhaps `name_en`."""

    def __init__(self, table: str) -> None:
        self.by_code: dict[str, Subject] = {}
        self.by_block: dict[str, Subject] = {}
        rows = _rows(table)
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

    def of_call(self, call: str) -> Subject | None:
        return self.by_block.get(callsigns.block(call) or "")


class Countries:
    """AD1C's cty.csv. Russia's four DXCC entities are one country."""

    def __init__(self, table: str) -> None:
        self._by_prefix: dict[str, str] = {}
        self.main_prefix: dict[str, str] = {}
        for number, cells in _rows(table):
            if len(cells) < 10:
                raise Invalid(
                    f"line {number}: a row of cty.csv has 10 cells, this one has {len(cells)}",
                    f"строка {number}: в строке cty.csv должно быть 10 ячеек, а в этой их {len(cells)}",
                )
            if not cells[0].startswith("*"):  # a star marks an area that is no DXCC entity
                name = RUSSIA if cells[0] in _RUSSIAN_ENTITIES else cells[1]
                self._by_prefix |= dict.fromkeys(
                    (_ZONE_OVERRIDES.sub("", p) for p in cells[9].rstrip(";").split()), name
                )
                self.main_prefix.setdefault(name, cells[0])

    def of_call(self, call: str) -> str | None:
        if exact := self._by_prefix.get(f"={call}"):
            return exact
        home = callsigns.home_call(call)
        before = call.split("/")[: call.split("/").index(home)]
        after = [part for part in callsigns.suffixes(call) if part not in _NOT_A_PREFIX and not part.isdigit()]
        for part in (*before, *after, home):
            starts = (f"={part}", *(part[:length] for length in range(len(part), 0, -1)))
            if country := next((self._by_prefix[start] for start in starts if start in self._by_prefix), None):
                return country
        return None


@lru_cache(maxsize=8)
def subjects(table: str | None = None) -> Subjects:
    return Subjects(_bundled("subjects.csv") if table is None else table)


@lru_cache(maxsize=8)
def countries(table: str | None = None) -> Countries:
    return Countries(_bundled("cty.csv") if table is None else table)


@cache
def _country_names() -> dict[str, list[str]]:
    return {name: rest for _, (name, *rest) in list(_rows(_bundled("countries.csv")))[1:]}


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
