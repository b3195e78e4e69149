"""The shape of a protocol, which the PDF and the workbook each draw in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from qsojudge_domain.text import Language, Text

Cell = str | int | None
ColumnKind = Literal["place", "call", "number", "short", "text", "prose"]
Heads = Sequence[tuple[Text, ColumnKind]]


@dataclass(frozen=True)
class Column:
    name: str
    kind: ColumnKind


@dataclass(frozen=True)
class Block:
    """One table of a section."""

    rows: Sequence[Sequence[Cell]]
    title: str | None = None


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
    facts: list[tuple[str, str]]
    sections: list[Section]
    signers: list[tuple[str, str]]


def section(title: Text, heads: Heads, blocks: list[Block], language: Language, note: str | None = None) -> Section:
    """Leaves out the blocks with no rows, and the columns that are empty in every block."""
    shown = [at for at in range(len(heads)) if any(row[at] not in (None, "") for each in blocks for row in each.rows)]
    return Section(
        title(language),
        [Column(heads[at][0](language), heads[at][1]) for at in shown],
        [Block([[row[at] for at in shown] for row in each.rows], each.title) for each in blocks if each.rows],
        note,
    )
