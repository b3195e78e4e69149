"""A control's path into the rules file's data."""

from collections.abc import Sequence
from typing import Any

from qsojudge_gateway.site.forms.controls import Control, Row, Rows


def value_at(data: Row, path: str) -> Any:
    if " " in path:
        values = [value_at(data, each) for each in path.split()]
        return values if any(values) else None
    first, _, rest = path.partition(".")
    return value_at(data.get(first, {}), rest) if rest else data.get(first)


def with_value(data: Row, path: str, value: Any) -> Row:
    """A changed copy. None takes the key out, and with it a table that is left empty."""
    if " " in path:
        for index, each in enumerate(path.split()):
            data = with_value(data, each, value and value[index])
        return data
    first, _, rest = path.partition(".")
    value = (with_value(data.get(first, {}), rest, value) or None) if rest else value
    return {key: each for key, each in (data | {first: value}).items() if each is not None}


def listed_rows(control: Rows, value: Any) -> list[Row]:
    return [{"id": key} | row for key, row in (value or {}).items()] if control.keyed else value or []


def left_over(data: Row, controls: Sequence[Control]) -> Row:
    """What none of these controls shows."""
    for control in controls:
        rest = None
        if isinstance(control, Rows):
            rows = (_rest_of(row, control) for row in listed_rows(control, value_at(data, control.path)))
            rest = [row for row in rows if row] or None
        data = with_value(data, control.path, rest)
    return data


def has_more(row: Row, control: Rows) -> bool:
    return bool(_rest_of(row, control))


def _rest_of(row: Row, control: Rows) -> Row:
    if not control.shows(row):
        return row
    own = {*control.only, *(("id", "name") if control.identify else ()), *(("kind",) if control.kinds else ())}
    return {key: value for key, value in left_over(row, control.controls_of(row)).items() if key not in own}
