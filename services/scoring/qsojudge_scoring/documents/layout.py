"""The shape of a protocol, which the PDF and the workbook each draw in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from qsojudge_domain.text import Language, Text

Cell = str | int | None
ColumnKind = Literal["place", "call", "number", "year", "rank", "short", "text", "prose"]


@dataclass(frozen=True)
class Head:
    name: Text
    kind: ColumnKind
    always: bool = False
    """The column stays even when it is empty, to be filled in by hand."""


Heads = Sequence[Head]


@dataclass(frozen=True)
class Column:
    name: str
    kind: ColumnKind


@dataclass(frozen=True)
class Block:
    """One table of a section. A cell that is a list has a value for each sportsman, and its row a line for each."""

    rows: Sequence[Sequence[Cell | list[Cell]]]
    title: str | None = None
    subtitle: str | None = None


@dataclass(frozen=True)
class Section:
    title: str
    """Also names a sheet, so it has at most 31 characters."""
    columns: list[Column]
    blocks: list[Block]
    note: str | None


@dataclass(frozen=True)
class Layout:
    title: str
    contest: str
    organiser: str | None
    dates: str
    edition: str
    caution: str | None
    """On every page of the copy for signing."""
    wide: bool
    facts: list[tuple[str, str]]
    sections: list[Section]
    totals_title: str
    totals: list[tuple[str, str]]
    """They stay on one page with the signatures."""
    signers: list[tuple[str, str]]
    seal: str


def section(title: Text, heads: Heads, blocks: list[Block], language: Language, note: str | None = None) -> Section:
    """Leaves out the blocks with no rows, and the columns that are empty in every block."""
    rows = [row for each in blocks for row in each.rows]
    shown = [at for at, head in enumerate(heads) if any(head.always or row[at] not in (None, "") for row in rows)]
    return Section(
        title(language),
        [Column(heads[at].name(language), heads[at].kind) for at in shown],
        [replace(each, rows=[[row[at] for at in shown] for row in each.rows]) for each in blocks if each.rows],
        note,
    )
