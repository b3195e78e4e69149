"""Undoes what a spreadsheet does to a log's lines: separators between the words, quotes, and padding."""

import csv
import re

_QUOTED_CELL = re.compile(r'"(?:[^"]|"")*+"([;,]|$)')
_TAG_CELL = re.compile(r"(?:[\w-]{1,40}:|(?:X-)?QSO)([;,])", re.IGNORECASE)
_QSO_CELLS = re.compile(r"(?:(?:X-)?QSO:? *+[0-9]|[0-9]{3})[^;,]*+(?:,[0-9]++(?=;))?([;,])", re.IGNORECASE)
_FEWEST_CELLS = 7
_RECORD_IN_COMMAS = re.compile(r"[0-9./-]{5,10},")
_RECORD_IN_TABS = re.compile(r"^[0-9]{6,8}\t[0-9]{1,4}\t.*", re.MULTILINE)


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line[:2000]], delimiter=separator or ";"))


def cabrillo_line(line: str) -> str:
    """The line with spaces between its cells."""
    if ";" not in line and "," not in line:
        return line
    text = line.lstrip(";, ")
    match = _QUOTED_CELL.match(text) or _TAG_CELL.match(text)
    if not match and (match := _QSO_CELLS.match(text)) and text.rstrip(";, ").count(match[1]) < _FEWEST_CELLS - 1:
        match = None
    if match:
        return " ".join(filter(None, map(str.strip, _cells(text, match[1])))).rstrip(";")
    return text.rstrip(";, ") if text.endswith((";", ",,")) else text


def edi_line(line: str) -> str:
    """A record with semicolons between its fields, or any other line without its padding."""
    if match := _QUOTED_CELL.match(line):
        line = ";".join(_cells(line, match[1]))
    elif _RECORD_IN_COMMAS.match(line) and ";" not in line:
        line = ";".join(_cells(line, ","))
    return line.rstrip(",") if line[:1].isdigit() or "=" not in line else line.rstrip(";, ")


def without_tabs_in_records(text: str) -> str:
    """An EDI record has empty fields, which would be lost if its tabs became spaces."""
    return _RECORD_IN_TABS.sub(lambda record: record[0].replace("\t", ";"), text)
