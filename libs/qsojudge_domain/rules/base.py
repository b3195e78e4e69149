"""The small types that every section of a rules file is made of."""

import ast
import inspect
import re
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from qsojudge_domain import bands
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text

T = TypeVar("T")

_DURATION = re.compile(r"(?:([0-9]{1,3})d)? ?(?:([0-9]{1,4})h)? ?(?:([0-9]{1,5})m)?")


def _describe_keys(schema: dict[str, Any], section: type[BaseModel]) -> None:
    """Put each key's docstring into the JSON Schema. Pydantic's own way would read the source at every start-up."""
    for owner in (each for each in reversed(section.__mro__) if issubclass(each, Section)):
        definition: Any = ast.parse(inspect.getsource(owner)).body[0]
        for key, after in pairwise(definition.body):
            if isinstance(key, ast.AnnAssign) and isinstance(after, ast.Expr):
                schema["properties"][ast.unparse(key.target)]["description"] = " ".join(
                    ast.literal_eval(after.value).split()
                )


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, json_schema_extra=_describe_keys)


def _minutes(value: object) -> int:
    match = _DURATION.fullmatch(value) if isinstance(value, str) and value.strip() else None
    if not match:
        raise Invalid(
            f'{value!r} is not a duration; write it like "30m", "2h" or "1d 12h"',
            f'{value!r} — не длительность; пишите так: "30m", "2h" или "1d 12h"',
        )
    days, hours, minutes = (int(part or 0) for part in match.groups())
    return (days * 24 + hours) * 60 + minutes


def _in_both_languages(value: object) -> object:
    return Text(value, value) if isinstance(value, str) else value


def _printable(text: Text) -> Text:
    if not (text.en + text.ru).replace("\xa0", " ").isprintable():
        raise Invalid("must be one line of text", "нужна одна строка текста")
    return text


Minutes = Annotated[
    int,
    BeforeValidator(_minutes),
    WithJsonSchema({"type": "string", "format": "qsojudge-duration", "pattern": f"^{_DURATION.pattern}$"}),
]
Title = Annotated[
    Text, BeforeValidator(_in_both_languages, json_schema_input_type=str | Text), AfterValidator(_printable)
]
Key = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9/_.-]{0,62}$")]
Points = Annotated[int, Field(ge=0, le=100_000)]
Percent = Annotated[int, Field(ge=0, le=100)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]


def each_once(values: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(values))


def _as_band(written: object) -> object:
    return bands.parse_band(written) or written if isinstance(written, str) and written not in bands.BANDS else written


def _as_mode(written: object) -> object:
    return bands.parse_mode(written) or written if isinstance(written, str) else written


Band = Annotated[bands.Band, BeforeValidator(_as_band)]
Mode = Annotated[bands.Mode, BeforeValidator(_as_mode)]
"""Written in any way that a log may: `10GHz`, `SSB`."""
FieldName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,30}$")]
Value = Annotated[
    str, BeforeValidator(lambda each: str(each) if type(each) is int else each, json_schema_input_type=str | int)
]
Rounding = Literal["up", "down", "half_up"]

PER_UNITS = ("tour", "band", "mode", "hour", "transmitter")
Per = Annotated[tuple[FieldName, ...], AfterValidator(each_once), Field(max_length=8)]
"""Each is one of `PER_UNITS`, or an exchange field, which stands for its received value."""


class Cited(Section):
    clause: Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f]*$")] = ""
    """The regulation's clause, cited wherever this rule decides something."""
