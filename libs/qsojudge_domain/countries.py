"""The country, continent and CQ zone of a call, by AD1C's country file: cty.csv or cty.dat."""

import hashlib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from qsojudge_domain import callsigns
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.tables import bundled, rows
from qsojudge_domain.text import Text

RUSSIA = "Russia"
Continent = Literal["AF", "AN", "AS", "EU", "NA", "OC", "SA"]
CONTINENT_NAMES: dict[str, Text] = {
    "AF": Text("Africa", "Африка"),
    "AN": Text("Antarctica", "Антарктида"),
    "AS": Text("Asia", "Азия"),
    "EU": Text("Europe", "Европа"),
    "NA": Text("North America", "Северная Америка"),
    "OC": Text("Oceania", "Океания"),
    "SA": Text("South America", "Южная Америка"),
}

_RUSSIAN_ENTITIES = {"UA", "UA2", "UA9", "R1FJ"}
_PREFIX = re.compile(r"(?<!\S)(=?[A-Za-z0-9/]+)(\S*)")
_VERSION = re.compile(r"=(VER[0-9]{8})(?![A-Za-z0-9/])")
_ZONE, _CONTINENT = re.compile(r"\(([0-9]{1,2})\)"), re.compile(r"\{([A-Z]{2})\}")
_OF_THE_USA = re.compile(r"(?:A[A-L]|[KNW][A-Z]?)[0-9]")
_NOT_GUANTANAMO = re.compile(r"KG4(?:[A-Z]|[A-Z]{3})")
_NOT_A_PREFIX_IN_0_1 = {"P", "M", "A", "AM", "MM", "QRP", "QRPP", "LH", "YL", "J", "B", "R"}


class Entity(NamedTuple):
    """A row of the country file."""

    name: str
    continent: str
    cq_zone: int
    main_prefix: str


_Prefixes = dict[str, tuple[Entity, str]]
"""By a prefix, or by `=` and a whole call: its row, and what it says otherwise than the row."""


def _of_csv(table: str) -> Iterator[list[str]]:
    for number, cells in rows(table):
        if len(cells) < 10:
            raise Invalid(
                f"line {number}: a row of cty.csv has 10 cells, this one has {len(cells)}",
                f"строка {number}: в строке cty.csv должно быть 10 ячеек, а в этой их {len(cells)}",
            )
        yield [cells[1], cells[3], cells[4], cells[0], cells[9]]


def _of_dat(table: str) -> Iterator[list[str]]:
    number = 1
    for record in table.lstrip("\ufeff").rstrip("\x1a \r\n").split(";"):
        at, cells = number + record[: -len(record.lstrip())].count("\n"), [each.strip() for each in record.split(":")]
        number += record.count("\n")
        if len(cells) == 9:
            yield [cells[0], cells[3], cells[1], cells[7], cells[8]]
        elif any(cells):
            raise Invalid(
                f"line {at}: a record of cty.dat has 8 colons and ends in a semicolon",
                f"строка {at}: в записи cty.dat должно быть 8 двоеточий, а в конце — точка с запятой",
            )


class Countries:
    def __init__(self, table: str) -> None:
        self._dxcc: _Prefixes = {}
        self._wae: _Prefixes = {}
        self.entities: dict[str, Entity] = {}
        self.main_prefix: dict[str, str] = {}
        """By country. Russia's four DXCC entities are one."""
        is_dat = table.lstrip().partition("\n")[0].count(":") >= 7
        for name, continent, zone, main_prefix, prefixes in _of_dat(table) if is_dat else _of_csv(table):
            entity = self.entities[name] = Entity(
                name, continent, int(zone) if zone.isdecimal() and len(zone) < 3 else 0, main_prefix
            )
            found = _PREFIX.findall(prefixes.replace(",", " ").rstrip(";"))
            is_wae = main_prefix.startswith("*")  # an area that is no DXCC entity
            (self._wae if is_wae else self._dxcc).update({prefix: (entity, said) for prefix, said in found})
            if not is_wae:
                self.main_prefix.setdefault(self.country_of(entity), main_prefix)
        self.version = (stated := _VERSION.search(table)) and stated[1]
        self.sha256 = hashlib.sha256(table.encode(errors="replace")).hexdigest()
        self._all = self._dxcc | self._wae

    @staticmethod
    def country_of(entity: Entity) -> str:
        return RUSSIA if entity.main_prefix in _RUSSIAN_ENTITIES else entity.name

    def entity_of(self, call: str, wae: bool = False) -> Entity | None:
        """None at sea. Without `wae`, a WAE area has its DXCC entity's name, and still its own continent and zone."""
        found = None if callsigns.is_at_sea(call) else _looked_up(self._all, call)
        if found is None:
            return None
        entity, overrides = found
        if not wae and entity.main_prefix.startswith("*") and (whole := _looked_up(self._dxcc, call)):
            entity = entity._replace(name=whole[0].name, main_prefix=whole[0].main_prefix)
        if zone := overrides and _ZONE.search(overrides):
            entity = entity._replace(cq_zone=int(zone[1]))
        if continent := overrides and _CONTINENT.search(overrides):
            entity = entity._replace(continent=continent[1])
        return entity

    def of_call(self, call: str) -> str | None:
        return self.country_of(entity) if (entity := self.entity_of(call)) else None

    def of_call_in_0_1(self, call: str) -> str | None:
        """For that release's archives. It took any prefix for the place, and knew no sea."""
        home = callsigns.home_call(call)
        before = call.split("/")[: call.split("/").index(home)]
        after = [each for each in callsigns.suffixes(call) if each not in _NOT_A_PREFIX_IN_0_1 and not each.isdigit()]
        found = (self._dxcc.get(f"={each}") or _by_prefix(self._dxcc, each) for each in (*before, *after, home))
        row = self._dxcc.get(f"={call}") or next(filter(None, found), None)
        return row and self.country_of(row[0])


def _looked_up(prefixes: _Prefixes, call: str) -> tuple[Entity, str] | None:
    """An exact call wins, and then the longest prefix of the part that names the place."""
    if exact := prefixes.get(f"={call}"):
        return exact
    home, designator, digit = callsigns.place_parts(call)
    if designator and (there := _by_prefix(prefixes, designator)):
        return there
    if digit:  # from Hawaii or Alaska, a digit is a call area of the mainland
        return _by_prefix(prefixes, f"K{digit}" if _OF_THE_USA.match(home) else callsigns.with_digit(home, digit))
    return prefixes.get(f"={home}") or _by_prefix(prefixes, "K4" if _NOT_GUANTANAMO.fullmatch(home) else home)


def _by_prefix(prefixes: _Prefixes, part: str) -> tuple[Entity, str] | None:
    for length in range(len(part), 0, -1):
        if found := prefixes.get(part[:length]):
            return found
    return None


@lru_cache(maxsize=8)
def countries(table: str | None = None) -> Countries:
    return Countries(bundled("cty.csv") if table is None else table)
