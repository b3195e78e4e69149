"""The one language of conditions: on where a station is, on an entry, and on a QSO."""

from functools import cached_property
from typing import Annotated, Literal, Protocol, get_args

from pydantic import Field

from qsojudge_domain import callsigns
from qsojudge_domain.countries import Continent
from qsojudge_domain.entries import Entry, Kind, Power, Transmitters
from qsojudge_domain.rules.base import Band, Count, FieldName, Key, Mode, Section, Value

Age = Annotated[int, Field(ge=1, le=120)]
PlaceKey = Literal["subject", "district", "country", "entity", "continent", "cq_zone", "prefix"]
PLACE_KEYS: tuple[PlaceKey, ...] = get_args(PlaceKey)


class Located(Protocol):
    @property
    def call(self) -> str: ...
    @property
    def foreign(self) -> bool: ...


def place_of(station: Located, key: str) -> str | None:
    """One of `PLACE_KEYS`, or another of the station's attributes."""
    value: str | None = callsigns.prefix(station.call) if key == "prefix" else getattr(station, key)
    return value


class Where(Section):
    """A station fits when it meets every condition that is given."""

    calls: tuple[str, ...] | None = None
    """Its call is one of these, with or without what stands around a slash."""
    prefixes: tuple[str, ...] | None = None
    """Its prefix is one of these: the call, or the part that names its place, up to the last digit."""
    subjects: tuple[Key, ...] | None = None
    """Its subject is one of these. That of a station with no log follows from its call."""
    districts: tuple[Key, ...] | None = None
    """Its federal district is one of these."""
    countries: tuple[str, ...] | None = None
    """Its country is one of these: `Russia`, another of `places.groups`, or else an entity."""
    entities: tuple[str, ...] | None = None
    """Its entity is one of these, named as in the country file: `European Russia`, `Kaliningrad`."""
    continents: tuple[Continent, ...] | None = None
    """Its continent is one of these."""
    cq_zones: tuple[Value, ...] | None = None
    """Its CQ zone, by the country file, is one of these."""
    foreign: bool | None = None
    """It is outside `places.home_country`."""
    at_sea: bool | None = None
    """It signs /MM or /AM, and so is in no country and on no continent."""

    @cached_property
    def lists(self) -> dict[str, tuple[str, ...]]:
        """Those that are given, by `PlaceKey`."""
        given = (
            self.subjects,
            self.districts,
            self.countries,
            self.entities,
            self.continents,
            self.cq_zones,
            self.prefixes,
        )
        return {key: values for key, values in zip(PLACE_KEYS, given, strict=True) if values is not None}

    def holds(self, station: Located) -> bool:
        call = station.call
        return (
            all(place_of(station, key) in values for key, values in self.lists.items())
            and self.foreign in (None, station.foreign)
            and (self.calls is None or call in self.calls or callsigns.home_call(call) in self.calls)
            and (self.at_sea is None or self.at_sea == callsigns.is_at_sea(call))
        )


class Selector(Where):
    """An entry fits when it meets every condition that is given."""

    categories: tuple[Key, ...] | None = None
    """Its category is one of these."""
    kinds: tuple[Kind, ...] | None = None
    """It is single-operator, multi-operator or a listener."""
    power: tuple[Power, ...] | None = None
    """Its power class is one of these. Stated watts count as QRP up to 5 and LOW up to 100."""
    assisted: bool | None = None
    """Its header says ASSISTED."""
    transmitters: tuple[Transmitters, ...] | None = None
    """Its CATEGORY-TRANSMITTER is one of these."""
    overlays: tuple[Key, ...] | None = None
    """Its CATEGORY-OVERLAY or CATEGORY-TIME has one of these, or its CATEGORY-STATION is that: DISTRIBUTED or EXPLORER."""
    woman: bool | None = None
    """It is marked YL, or its single operator has a woman's patronymic."""
    max_age: Age | None = None
    """Every operator is known to be no older. Age is the contest's year less the year of birth."""
    licence: Annotated[int, Field(ge=1, le=4)] | None = None
    """Its single operator holds a licence of this category."""
    local_districts: tuple[Key, ...] | None = None
    """Its LOCATION names one of these districts of a subject, such as `MO-01`."""
    sends: dict[str, tuple[Value, ...]] | None = None
    """In each named exchange field, it mostly sends one of these values."""
    unless: tuple["Selector", ...] = ()
    """It fits none of these selectors."""

    def fits(self, entry: Entry) -> bool:
        return (
            (self.categories is None or entry.category in self.categories)
            and (self.kinds is None or entry.kind in self.kinds)
            and (self.power is None or entry.power in self.power)
            and (self.transmitters is None or entry.transmitters in self.transmitters)
            and (self.local_districts is None or entry.local_district in self.local_districts)
            and (self.sends is None or all(entry.sends.get(field) in values for field, values in self.sends.items()))
            and self.assisted in (None, entry.assisted)
            and self.woman in (None, entry.facts.woman)
            and self.licence in (None, entry.facts.licence)
            and (self.overlays is None or any(overlay in self.overlays for overlay in entry.overlays))
            and (self.max_age is None or self.max_age in entry.facts.no_older_than)
            and self.holds(entry)
            and not (self.unless and any(other.fits(entry) for other in self.unless))
        )


class Qsos(Section):
    """A QSO fits when it meets every condition that is given."""

    modes: tuple[Mode, ...] | None = None
    """It is in one of these modes."""
    bands: tuple[Band, ...] | None = None
    """It is on one of these bands."""
    tours: tuple[Count, ...] | None = None
    """It is in one of these tours, counted from 1."""
    sent: dict[FieldName, tuple[Value, ...]] = {}
    """In each named exchange field, one of these values was sent. `*` is any value."""
    received: dict[FieldName, tuple[Value, ...]] = {}
    """The same for what was received."""
    entrant: Selector | None = None
    """The entry whose QSO it is fits this."""
    worked: Where | None = None
    """The other station fits this."""
    same: tuple[FieldName, ...] = ()
    """The two stations agree in each of these: `subject`, `district`, `country`, `entity`, `continent`, `cq_zone`, `prefix`,
    or an exchange field. What is not known agrees with nothing."""
    different: tuple[FieldName, ...] = ()
    """They agree in none of these."""
    unless: tuple["Qsos", ...] = ()
    """It fits none of these."""

    @property
    def is_any(self) -> bool:
        return all(getattr(self, name) == field.default for name, field in Qsos.model_fields.items())
