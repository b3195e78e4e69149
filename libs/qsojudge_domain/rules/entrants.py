"""Who takes part: categories, conditions on entries, and eligibility."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from qsojudge_domain import places
from qsojudge_domain.bands import band_name, mode_name
from qsojudge_domain.countries import Continent
from qsojudge_domain.entries import (
    ASSISTED_NAMES,
    KIND_NAMES,
    POWER_NAMES,
    TRANSMITTER_NAMES,
    Kind,
    Power,
    Transmitters,
)
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Band, Cited, Count, Key, Mode, Section, Title
from qsojudge_domain.rules.conditions import Age, Qsos
from qsojudge_domain.rules.conditions import Selector as Selector
from qsojudge_domain.text import Text, joined


class Category(Section):
    """An entry has the first category whose conditions its header meets, unless the header names one by its id."""

    id: Key
    """The category's name in results, and a label for it in logs."""
    title: Title | None = None
    """Its name for readers."""
    kind: Kind | None = None
    """Condition: single-operator, multi-operator or listener."""
    mode: Mode | None = None
    """Condition: the header declares this one mode. Other modes get `outside_category`."""
    band: Band | None = None
    """Condition: the header declares this one band. Other bands get `outside_category`."""
    power: tuple[Power, ...] | None = None
    """Condition: the power class is one of these."""
    yl: bool | None = None
    """Condition: the header is marked YL."""
    assisted: bool | None = None
    """Condition: the header says ASSISTED, or does not."""
    transmitters: Transmitters | None = None
    """Condition: its CATEGORY-TRANSMITTER."""
    overlay: Key | None = None
    """Condition: the entry has this among its `overlays`, as a [Selector](#selector) has them."""
    qsos: Qsos = Qsos()
    """The QSOs that count for it, such as those of one tour. Others get `outside_category`."""

    def in_words(self) -> Text:
        if self.title:
            return self.title
        conditions = (
            self.kind and KIND_NAMES[self.kind],
            self.yl and Text("women", "женщины"),
            self.overlay and Text(self.overlay, self.overlay),
            self.transmitters and TRANSMITTER_NAMES[self.transmitters],
            None if self.assisted is None else ASSISTED_NAMES[self.assisted],
            self.mode and mode_name(self.mode),
            self.band and Text(self.band, band_name(self.band, "ru")),
            self.power and joined(" / ", [POWER_NAMES[each] for each in self.power]),
        )
        words = joined(", ", [each for each in conditions if each] or [Text("general", "общая")])
        return Text(*(each[0].upper() + each[1:] for each in (words.en, words.ru)))


class Label(Section):
    """What a regulation's own label, such as `A2`, says in place of the header's tags."""

    kind: Kind | None = None
    """Single-operator, multi-operator or listener."""
    mode: Mode | None = None
    """The one mode."""
    band: Band | Literal["single"] | None = None
    """The one band; `single` takes it from the header, or else from most of the lines."""
    power: Power | None = None
    """The power class."""
    yl: bool | None = None
    """Marked YL."""
    assisted: bool | None = None
    """Assisted."""
    transmitters: Transmitters | None = None
    """How many transmitters."""


class Assumed(Section):
    """What is taken where a header does not say."""

    power: Power | None = None
    """The power class."""
    transmitters: Transmitters | None = None
    """How many transmitters."""


class Eligibility(Cited):
    """An entry known to break a limit is a check log. If its log does not tell, the judges get a flag."""

    when: Selector = Selector()
    """The entries to which the limits apply."""
    min_age: Age | None = None
    """No operator is younger."""
    max_age: Age | None = None
    """No operator is older."""
    max_watts: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The greatest power."""
    place: Selector | None = None
    """Where the station must be."""
    least_qsos: Count | None = None
    """It needs this many credited QSOs."""
    qsos: Qsos = Qsos()
    """Those that count towards `least_qsos`, such as with stations of one country."""

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if (self.min_age, self.max_age, self.max_watts, self.place, self.least_qsos) == (None,) * 5:
            raise Invalid(
                "give min_age, max_age, max_watts, place or least_qsos",
                "укажите ограничение по возрасту, мощности, месту или числу связей",
            )
        return self

    def admits_age(self, age: int) -> bool:
        return (self.min_age or 0) <= age <= (self.max_age or age)


class AddedEntity(Section):
    """It goes before the country file."""

    name: Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,60}$")]
    """How other sections name it."""
    prefixes: Annotated[tuple[Annotated[str, Field(pattern=r"^[A-Z0-9]{1,12}$")], ...], Field(min_length=1)]
    """What its calls begin with."""
    continent: Continent
    """The continent that it counts as."""


class Places(Section):
    home_country: str = places.RUSSIA
    """Stations elsewhere are foreign. Named as in cty.csv, or `Russia`."""
    subjects: str | None = None
    """A table to use in place of the bundled subjects.csv. On disk, `subjects_file` may name a file instead."""
    countries: str | None = None
    """A table to use in place of the bundled cty.csv, as cty.csv or cty.dat. On disk, `countries_file` may name a file instead."""
    wae: bool = False
    """Whether the WAE list's six areas, such as Sicily, are entities beside those of DXCC."""
    added: tuple[AddedEntity, ...] = ()
    """Entities that the country file lacks."""
    groups: dict[Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,60}$")], tuple[str, ...]] = {}
    """Entities that are one country, by its name. Russia's four always are, and more may be added to them."""

    def __hash__(self) -> int:
        return hash((self.home_country, self.subjects, self.countries, self.wae))

    @field_validator("subjects")
    @classmethod
    def _subjects_are_readable(cls, table: str | None) -> str | None:
        places.subjects(table)
        return table

    @field_validator("countries")
    @classmethod
    def _countries_are_readable(cls, table: str | None) -> str | None:
        places.countries(table)
        return table
