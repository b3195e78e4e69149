"""The protocol as a workbook: a title sheet, and a sheet for each section."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from qsojudge_domain.text import Language
from qsojudge_scoring.documents.captions import made_at
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Cell, ColumnKind, Layout, Section
from qsojudge_scoring.documents.protocol import laid_out

_ACCENT = "#1B3A6B"
_WIDTHS: dict[ColumnKind, int] = {
    "place": 8, "call": 13, "number": 12, "year": 11, "rank": 13, "short": 22, "text": 30, "prose": 44,
}  # fmt: skip
_RULED = {"bottom": 1, "bottom_color": "#C3C3C3"}
_STYLES: dict[str, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": _ACCENT},
    "heading": {"bold": True},
    "head": {"bold": True, "font_color": _ACCENT, "bg_color": "#E8EDF5", "align": "center", "valign": "vcenter"},
    "signature": {"bottom": 1},
    **dict.fromkeys(("place", "year", "rank"), _RULED | {"align": "center"}),
    "call": _RULED | {"bold": True, "num_format": "@"},
    **dict.fromkeys(("number", "short", "text", "prose"), _RULED),
}
_LINE_HEIGHT, _TALLEST_ROW, _A4 = 15, 409, 9
_WIDEST_UPRIGHT = 125


class _Sheet:
    """Written from the top down."""

    def __init__(self, book: Any, styles: dict[str, Any], name: str, widths: list[int], footer: str) -> None:
        self._sheet, self._styles, self._widths, self._row = book.add_worksheet(name), styles, widths, 0
        for at, width in enumerate(widths):
            self._sheet.set_column(at, at, width)
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(_A4)
        if sum(widths) > _WIDEST_UPRIGHT:
            self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer(f"&L{footer}&R&P / &N")

    def cells(self, values: Sequence[Cell], styles: Sequence[str]) -> None:
        """Never `write`, which would take `=1+1` for a formula and an address for a link."""
        for at, (value, style) in enumerate(zip(values, styles, strict=True)):
            if isinstance(value, int):
                self._sheet.write_number(self._row, at, value, self._styles[style])
            elif value:
                self._sheet.write_string(self._row, at, _never_xml(value), self._styles[style])
            else:
                self._sheet.write_blank(self._row, at, None, self._styles[style])
        self._row += 1

    def across(self, text: str, style: str = "plain", label: str | None = None) -> None:
        """A label takes the first column. Excel does not fit a row's height to merged cells."""
        scale, first = 1.4 if style == "title" else 1, int(label is not None)
        room = int(sum(self._widths[first:]) / scale)
        lines = sum(len(textwrap.wrap(each, room)) or 1 for each in text.split("\n"))
        self._sheet.set_row(self._row, min(_TALLEST_ROW, lines * scale * _LINE_HEIGHT))
        if len(self._widths) > first + 1:
            self._sheet.merge_range(self._row, first, self._row, len(self._widths) - 1, "", self._styles[style])
        self.cells([label] * first + [text], ["heading"] * first + [style])

    def skip(self) -> None:
        self._row += 1


def _never_xml(text: str) -> str:
    """xlsxwriter copies a string of the form `<r>…</r>` into the file unescaped, as rich text."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _write_title(sheet: _Sheet, layout: Layout) -> None:
    sheet.across(layout.title, "title")
    sheet.across(layout.contest, "heading")
    for text in filter(None, (layout.organiser, layout.dates, layout.edition, layout.caution)):
        sheet.across(text)
    for facts in (layout.facts, layout.totals):
        sheet.skip()
        for name, value in facts:
            sheet.across(value, label=name)
    for position, name in layout.signers:
        sheet.skip()
        sheet.cells([position, None, name], ["plain", "signature", "plain"])
    sheet.skip()
    sheet.cells([layout.seal], ["plain"])


def _lines(row: Sequence[Cell | list[Cell]]) -> list[list[Cell]]:
    """A line for each sportsman, with the station's cells repeated, so that the sheet can be sorted and filtered."""
    people = max((len(cell) for cell in row if isinstance(cell, list)), default=1)
    return [[cell[at] if isinstance(cell, list) else cell for cell in row] for at in range(people)]


def _write_section(sheet: _Sheet, section: Section) -> None:
    sheet.across(section.title, "title")
    for block in section.blocks:
        sheet.skip()
        if block.title:
            sheet.across(block.title, "heading")
        if block.subtitle:
            sheet.across(block.subtitle)
        sheet.cells([column.name for column in section.columns], ["head"] * len(section.columns))
        for line in (line for row in block.rows for line in _lines(row)):
            sheet.cells(line, [column.kind for column in section.columns])
    if section.note:
        sheet.skip()
        for piece in textwrap.wrap(section.note, 1000):  # a row's height and a cell's length are both limited
            sheet.across(piece)


def protocol_xlsx(protocol: Protocol, language: Language) -> bytes:
    layout = laid_out(protocol, language)
    with xlsxwriter.Workbook(written := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"title": layout.title, "created": made_at(protocol)})
        styles = {name: book.add_format({"text_wrap": True, "valign": "top"} | each) for name, each in _STYLES.items()}
        footer = ". ".join(filter(None, (layout.edition, layout.caution)))
        _write_title(_Sheet(book, styles, layout.title, [32, 30, 44], footer), layout)
        for section in layout.sections:
            widths = [_WIDTHS[column.kind] for column in section.columns] or [_WIDTHS["prose"]]
            _write_section(_Sheet(book, styles, section.title, widths, footer), section)
    return written.getvalue()
