"""Who takes part: categories, conditions on entries, and eligibility."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from qsojudge_domain import places
from qsojudge_domain.bands import Band, Mode, band_name, mode_name
from qsojudge_domain.entries import KIND_NAMES, POWER_NAMES, Entry, Kind, Power
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, Key, Section, Title
from qsojudge_domain.text import Text, joined

Age = Annotated[int, Field(ge=1, le=120)]


class Selector(Section):
    """An entry fits when it meets every condition that is given."""

    categories: tuple[Key, ...] | None = None
    """Its category is one of these."""
    kinds: tuple[Kind, ...] | None = None
    """It is single-operator, multi-operator or a listener."""
    power: tuple[Power, ...] | None = None
    """Its power class is one of these. Stated watts count as QRP up to 5 and LOW up to 100."""
    overlays: tuple[Key, ...] | None = None
    """Its CATEGORY-OVERLAY has one of these."""
    woman: bool | None = None
    """It is marked YL, or its single operator has a woman's patronymic."""
    max_age: Age | None = None
    """Every operator is known to be no older. Age is the contest's year less the year of birth."""
    licence: Annotated[int, Field(ge=1, le=4)] | None = None
    """Its single operator holds a licence of this category."""
    subjects: tuple[Key, ...] | None = None
    """Its subject is one of these."""
    districts: tuple[Key, ...] | None = None
    """Its federal district is one of these."""
    countries: tuple[str, ...] | None = None
    """Its country is one of these, named as in cty.csv, or `Russia`."""
    foreign: bool | None = None
    """It is outside `places.home_country`."""
    sends: dict[str, tuple[str, ...]] | None = None
    """In each named exchange field, it mostly sends one of these values."""
    unless: tuple["Selector", ...] = ()
    """It fits none of these selectors."""

    def fits(self, entry: Entry) -> bool:
        return (
            (self.categories is None or entry.category in self.categories)
            and (self.kinds is None or entry.kind in self.kinds)
            and (self.power is None or entry.power in self.power)
            and (self.subjects is None or entry.subject in self.subjects)
            and (self.districts is None or entry.district in self.districts)
            and (self.countries is None or entry.country in self.countries)
            and (self.sends is None or all(entry.sends.get(field) in values for field, values in self.sends.items()))
            and self.woman in (None, entry.facts.woman)
            and self.licence in (None, entry.facts.licence)
            and self.foreign in (None, entry.foreign)
            and (self.overlays is None or any(overlay in self.overlays for overlay in entry.overlays))
            and (self.max_age is None or self.max_age in entry.facts.no_older_than)
            and not (self.unless and any(other.fits(entry) for other in self.unless))
        )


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

    def in_words(self) -> Text:
        if self.title:
            return self.title
        conditions = (
            self.kind and KIND_NAMES[self.kind],
            self.yl and Text("women", "женщины"),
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

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if (self.min_age, self.max_age, self.max_watts, self.place) == (None,) * 4:
            raise Invalid(
                "give min_age, max_age, max_watts or place", "укажите ограничение по возрасту, мощности или месту"
            )
        return self

    def admits_age(self, age: int) -> bool:
        return (self.min_age or 0) <= age <= (self.max_age or age)


class Places(Section):
    home_country: str = places.RUSSIA
    """Stations elsewhere are foreign. Named as in cty.csv, or `Russia`."""
    subjects: str | None = None
    """A table to use in place of the bundled subjects.csv. On disk, `subjects_file` may name a file instead."""
    countries: str | None = None
    """A table to use in place of the bundled cty.csv. On disk, `countries_file` may name a file instead."""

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
