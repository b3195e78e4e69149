"""What stations send each other, and what a log's header must hold."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, FieldName, Per, Section
from qsojudge_domain.rules.conditions import Selector

FieldType = Literal["rst", "serial", "number", "locator", "age", "class", "region", "code", "call"]
HeaderItem = Literal[
    "names", "names_in_russian", "birth_year", "birth_date", "rank", "location", "locator", "email", "club", "coach"
]  # fmt: skip


class ExchangeField(Section):
    type: FieldType
    """`serial` counts the station's QSOs; `number` is any other number; `class` is one digit; `region` is letters;
    `code` has both letters and digits, like `STV001`."""
    or_type: Literal["serial", "number", "age"] | None = None
    """What other stations send in its place, as foreigners a serial for a region."""
    optional: bool = False
    """Whether some stations send nothing here."""
    name: FieldName | None = None
    """How other sections refer to the field. The type, unless given."""
    compared: bool = True
    """Whether copying it wrongly is an error."""
    joined: bool = False
    """Whether it is normally written with no space after the field before it, like the serial in `14001`."""
    length: Literal[4, 6] = 6
    """For a locator: how many characters count. Further ones are dropped."""
    values: tuple[Annotated[str, Field(pattern=r"^[A-Z0-9]{1,12}$")], ...] = ()
    """The valid values. Others give no bonus or multiplier, and raise the `unknown_value` flag."""

    @model_validator(mode="after")
    def _length_is_for_locators(self) -> Self:
        if "length" in self.model_fields_set and self.type != "locator":
            raise Invalid("only a locator has a length", "длина указывается только для локатора")
        return self

    def is_unknown(self, value: str) -> bool:
        """Whether `values` should have it, and does not."""
        is_other = (self.or_type and value.isdigit()) or (self.optional and not value)
        return bool(self.values) and not is_other and value not in self.values

    @property
    def key(self) -> str:
        return self.name or self.type

    @property
    def sent(self) -> str:
        """The column that holds what was sent in this field."""
        return f"sent_{self.key}"

    @property
    def received(self) -> str:
        return f"received_{self.key}"


class Serials(Section):
    per: Per
    """Serials begin anew for each combination of these."""
    when: Selector = Selector()
    """The entries that number so. An entry follows the first rule that it fits."""


class HeaderDemand(Cited):
    """The receipt warns of each item that a log lacks. Foreign entrants owe only `locator` and `email`."""

    items: Annotated[tuple[HeaderItem, ...], Field(min_length=1)]
    """What the header must hold."""
