"""The protocol as a workbook: a title sheet, and a sheet for each section."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from qsojudge_domain.text import Language
from qsojudge_scoring.documents.captions import made_at
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.layout import Cell, ColumnKind, Layout, Section
from qsojudge_scoring.documents.protocol import laid_out

_ACCENT = "#1B3A6B"
_WIDTHS: dict[ColumnKind, int] = {"place": 8, "call": 15, "number": 12, "short": 18, "text": 38, "prose": 64}
_RULED = {"bottom": 1, "bottom_color": "#C3C3C3"}
_STYLES: dict[str, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": _ACCENT},
    "heading": {"bold": True},
    "head": {"bold": True, "font_color": _ACCENT, "bg_color": "#E8EDF5", "align": "center", "valign": "vcenter"},
    "signature": {"bottom": 1},
    "place": _RULED | {"align": "center"},
    "call": _RULED | {"bold": True, "num_format": "@"},
    **dict.fromkeys(("number", "short", "text", "prose"), _RULED),
}
_LINE_HEIGHT, _TALLEST_ROW, _A4 = 15, 409, 9


class _Sheet:
    """Written from the top down."""

    def __init__(self, book: Any, styles: dict[str, Any], name: str, widths: list[int], footer: str) -> None:
        self._sheet, self._styles, self._widths, self._row = book.add_worksheet(name), styles, widths, 0
        for at, width in enumerate(widths):
            self._sheet.set_column(at, at, width)
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(_A4)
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

    def across(self, text: str, style: str = "plain") -> None:
        """Excel does not fit a row's height to merged cells."""
        scale = 1.4 if style == "title" else 1
        lines = len(textwrap.wrap(text, int(sum(self._widths) / scale))) or 1
        self._sheet.set_row(self._row, min(_TALLEST_ROW, lines * scale * _LINE_HEIGHT))
        if len(self._widths) > 1:
            self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "", self._styles[style])
        self.cells([text], [style])

    def skip(self) -> None:
        self._row += 1


def _never_xml(text: str) -> str:
    """xlsxwriter copies a string of the form `<r>…</r>` into the file unescaped, as rich text."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _write_title(sheet: _Sheet, layout: Layout) -> None:
    sheet.across(layout.title, "title")
    sheet.across(layout.contest, "heading")
    for text in filter(None, (layout.organiser, layout.dates, layout.edition)):
        sheet.across(text)
    sheet.skip()
    for name, value in layout.facts:
        sheet.cells([name, value], ["heading", "plain"])
    for position, name in layout.signers:
        sheet.skip()
        sheet.cells([position, None, name], ["plain", "signature", "plain"])


def _write_section(sheet: _Sheet, section: Section) -> None:
    sheet.across(section.title, "title")
    for block in section.blocks:
        sheet.skip()
        if block.title:
            sheet.across(block.title, "heading")
        sheet.cells([column.name for column in section.columns], ["head"] * len(section.columns))
        for row in block.rows:
            sheet.cells(row, [column.kind for column in section.columns])
    if section.note:
        sheet.skip()
        for piece in textwrap.wrap(section.note, 1000):  # a row's height and a cell's length are both limited
            sheet.across(piece)


def protocol_xlsx(protocol: Protocol, language: Language) -> bytes:
    layout = laid_out(protocol, language)
    with xlsxwriter.Workbook(written := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"title": layout.title, "created": made_at(protocol)})
        styles = {name: book.add_format({"text_wrap": True, "valign": "top"} | each) for name, each in _STYLES.items()}
        _write_title(_Sheet(book, styles, layout.title, [28, 40, 32], layout.edition), layout)
        for section in layout.sections:
            widths = [_WIDTHS[column.kind] for column in section.columns] or [_WIDTHS["prose"]]
            _write_section(_Sheet(book, styles, section.title, widths, layout.edition), section)
    return written.getvalue()
