"""Tables of places: the bundled ones, and an organiser's."""

import csv
import io
from collections.abc import Iterator
from importlib.resources import files

from qsojudge_domain.invalid import Invalid


def bundled(name: str) -> str:
    return files("qsojudge_domain").joinpath("data", name).read_text(encoding="utf-8")


def rows(table: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(table.lstrip("\ufeff"), newline=""))
    try:
        yield from ((reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row))
    except csv.Error as error:
        raise Invalid(f"line {reader.line_num}: {error}", f"строка {reader.line_num} таблицы не читается") from error
