"""The small types that every section of a rules file is made of."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from qsojudge_domain.text import Text

ID_PATTERN = r"^[a-z0-9][a-z0-9-]{0,62}$"
_DURATION = re.compile(r"(?:([0-9]{1,3})d)? ?(?:([0-9]{1,4})h)? ?(?:([0-9]{1,5})m)?")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, defer_build=True)


def _minutes(value: object) -> int:
    match = _DURATION.fullmatch(value) if isinstance(value, str) and value.strip() else None
    if not match:
        raise ValueError(f'{value!r} is not a duration; write it like "30m", "2h" or "1d 12h"')
    days, hours, minutes = (int(part or 0) for part in match.groups())
    return (days * 24 + hours) * 60 + minutes


def _in_both_languages(value: object) -> object:
    return Text(value, value) if isinstance(value, str) else value


def _printable(text: Text) -> Text:
    if not (text.en + text.ru).replace("\xa0", " ").isprintable():
        raise ValueError("must be one line of text")
    return text


Minutes = Annotated[int, BeforeValidator(_minutes, json_schema_input_type=str)]
Title = Annotated[
    Text, BeforeValidator(_in_both_languages, json_schema_input_type=str | Text), AfterValidator(_printable)
]
Key = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9/_.-]{0,62}$")]
Points = Annotated[int, Field(ge=0, le=100_000)]
Percent = Annotated[int, Field(ge=0, le=100)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]


class Cited(Section):
    clause: Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f]*$")] = ""
    """The regulation's clause, cited wherever this rule decides something."""
