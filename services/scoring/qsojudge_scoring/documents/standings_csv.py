"""Standings as CSV, in the dialect that Excel expects in a Russian locale."""

import csv
import io
import re
from collections.abc import Iterator

from qsojudge_api.results import Results, Row
from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import RANK_NAMES
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.layout import Cell
from qsojudge_scoring.documents.words import COLUMN_NAMES

_COLUMNS = (
    Text("Table", "Таблица"),
    *(COLUMN_NAMES[key] for key in ("standing", "place", "call", "subject")),
    Text("Club or team", "Клуб или команда"),
    *(COLUMN_NAMES[key] for key in ("claimed", "credited", "multiplier", "score", "awards", "rank")),
)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек)"
_NUMERIC = r"[\d\s.,:/%()-]"
_NUMBER_OR_DATE = re.compile(rf"(?=.*\d){_NUMERIC}*(?:(?:{_MONTH}[^\W\d]*|(?<=\d)e\+?){_NUMERIC}*)?", re.IGNORECASE)


def _as_text(cell: Cell) -> Cell:
    """An apostrophe stops Excel from running `=1+1`, and from turning `1/2`, `MAR-1` or `3E1` into a date or number."""
    if isinstance(cell, str) and (_FORMULA.match(cell) or _NUMBER_OR_DATE.fullmatch(cell)):
        return f"'{cell}"
    return cell


def _awards(row: Row, language: Language) -> str:
    return ", ".join(AWARD_NAMES[kind](language) for kind in row.awards)


def _rows(results: Results, language: Language, subjects: str | None) -> Iterator[tuple[Cell, ...]]:
    yield tuple(column(language) for column in _COLUMNS)
    clubs = {entry.call: entry.club for entry in results.entries}
    for table in results.standings:
        for row in table.rows:
            who = row.place, row.call, row.subject, clubs[row.call]
            tally = row.claimed_qsos, row.credited_qsos, row.multiplier, row.score
            rank = RANK_NAMES[row.sports_rank](language) if row.sports_rank else None
            yield table.id, table.title(language), *who, *tally, _awards(row, language), rank
    for teams in results.teams:
        for team in teams.rows:
            name = team.name_in(language, subjects)
            which = teams.id, teams.title(language), team.place, None, team.subject, name
            yield *which, None, None, None, team.score, _awards(team, language), None


def standings_csv(results: Results, language: Language, subjects: str | None = None) -> bytes:
    """`subjects` is the rules' own table of them, if they have one."""
    writer = csv.writer(written := io.StringIO(), delimiter=";", lineterminator="\r\n")
    writer.writerows(map(_as_text, row) for row in _rows(results, language, subjects))
    return written.getvalue().encode("utf-8-sig")
