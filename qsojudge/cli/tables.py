"""Results and receipts on a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import RANK_NAMES, STATUS_NAMES
from qsojudge_domain.text import Language, Text, cited, listed

if TYPE_CHECKING:
    from qsojudge.judging import RefusedFile
    from qsojudge_api.logs import Report
    from qsojudge_api.results import Flag, Results

_STANDING = Text(
    "Place|Call|Subject|Claimed|Credited|Mult.|Score|Awards",
    "Место|Позывной|Субъект|Заявлено|Засчитано|Множ.|Результат|Награды",
)
_TEAM = Text("Place|Subject|Score|Stations that counted", "Место|Субъект|Результат|В зачёт пошли")
_UNRANKED = Text("Not ranked", "Вне зачёта"), Text("Call|Status|Why", "Позывной|Статус|Причина")
_FLAGS = (
    Text("For the judges' attention", "На рассмотрение судей"),
    Text("Call|Lines|What", "Позывной|Строки|Замечание"),
)
_DIAGNOSES = (
    Text(
        "Slips in logs. Nothing has been changed: mend them with --rulings",
        "Ошибки в отчётах. Ничего не изменено: исправить их можно через --rulings",
    ),
    Text("Call|What", "Позывной|Что обнаружено"),
)
_REFUSED = Text("Files not taken", "Непринятые файлы"), Text("File|Why", "Файл|Причина")
_TOTALS = Text(
    "Entries: {entries}. QSOs claimed: {claimed}, credited: {credited}.",
    "Участников: {entries}. Связей заявлено: {claimed}, засчитано: {credited}.",
)
_FACTS = Text(
    "Call|Category|Subject|Operators|QSOs|Claimed score|Read as",
    "Позывной|Группа|Субъект|Операторы|Связей|Заявленный результат|Прочитан как",
)
_SEVERITIES = {
    "error": Text("error", "ошибка"),
    "warning": Text("warning", "внимание"),
    "repair": Text("repaired", "исправлено"),
}
_LINES = Text("Lines {lines}: ", "Строки {lines}: "), Text("Line {lines}: ", "Строка {lines}: ")
_COLOURS = {"error": "red", "warning": "yellow", "repair": "green"}


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 200


def print_table(title: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    """Numbers stand to the right, empty columns are left out, and the last column wraps.

    Laid out here because rich takes seconds over a table of thousands of rows.
    """
    if not rows:
        return
    names = columns.split("|")
    shown = [at for at in range(len(names)) if any(row[at] not in (None, "") for row in rows)]
    cells = [[names[at] for at in shown], *(["" if row[at] is None else str(row[at]) for at in shown] for row in rows)]
    numeric = [any(isinstance(row[at], int) for row in rows) for at in shown]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    indent = sum(widths[:-1]) + 2 * (len(widths) - 1)
    room = max(24, _width() - indent)
    lines = []
    for row in cells:
        if len(row[-1]) > room:
            row[-1] = ("\n" + " " * indent).join(textwrap.wrap(row[-1], room))
        padded = (
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        lines.append("  ".join(padded).rstrip())
    rule = "─" * (indent + min(room, widths[-1]))
    typer.echo("\n".join(["", typer.style(title, bold=True), lines[0], typer.style(rule, dim=True), *lines[1:]]))


def print_results(
    results: "Results", language: Language, diagnoses: "Sequence[Flag]" = (), subjects: str | None = None
) -> None:
    typer.secho(f"{results.title(language)} ({results.contest})", bold=True)
    entries = results.entries
    claimed, credited = sum(each.claimed_qsos for each in entries), sum(each.credited_qsos for each in entries)
    typer.echo(_TOTALS(language, entries=len(entries), claimed=claimed, credited=credited))
    slips = [(each.call, each.text(language)) for each in diagnoses]
    print_table(_DIAGNOSES[0](language), _DIAGNOSES[1](language), slips)
    for table in results.standings:
        rows: list[Sequence[object]] = []
        for row in table.rows:
            awards = [AWARD_NAMES[kind] for kind in row.awards if kind != "certificate"]
            awards += [RANK_NAMES[row.sports_rank]] if row.sports_rank else []
            won = ", ".join(award(language) for award in awards)
            rows.append(
                (row.place, row.call, row.subject, row.claimed_qsos, row.credited_qsos, row.multiplier, row.score, won)
            )
        print_table(table.title(language), _STANDING(language), rows)
    for team in results.teams:
        rows = [
            (
                row.place,
                " ".join(dict.fromkeys((row.subject, row.name_in(language, subjects)))),
                row.score,
                ", ".join(f"{each.call} {each.score}" for each in row.members),
            )
            for row in team.rows
        ]
        print_table(team.title(language), _TEAM(language), rows)
    rows = [
        (
            each.call,
            STATUS_NAMES[each.status](language),
            " ".join(why.text(language) + cited(why.clause, language) for why in each.reasons),
        )
        for each in entries
        if each.status != "ranked"
    ]
    print_table(_UNRANKED[0](language), _UNRANKED[1](language), rows)


def print_for_judges(flags: "list[Flag]", refused: "list[RefusedFile]", language: Language) -> None:
    rows = [(flag.call, listed(flag.lines, 3), flag.text(language) + cited(flag.clause, language)) for flag in flags]
    print_table(_FLAGS[0](language), _FLAGS[1](language), rows)
    print_table(_REFUSED[0](language), _REFUSED[1](language), [(each.file, each.text(language)) for each in refused])


def print_report(report: "Report", language: Language) -> None:
    typer.secho(report.file, bold=True)
    if report.call:
        operators = "; ".join(person.name or person.call or "?" for person in report.operators)
        read_as = f"{report.format}, {report.encoding}"
        facts = (
            report.call,
            report.category,
            report.subject,
            operators,
            report.claimed_qsos,
            report.claimed_score,
            read_as,
        )
        for name, value in zip(_FACTS(language).split("|"), facts, strict=True):
            if value not in (None, ""):
                typer.echo(f"  {name}: {value}")
    for problem in (*report.problems, *report.repairs):
        where = _LINES[len(problem.lines) == 1](language, lines=listed(problem.lines, 6)) if problem.lines else ""
        label = typer.style(_SEVERITIES[problem.severity](language), fg=_COLOURS[problem.severity])
        text = f"{where}{problem.message}{cited(problem.clause, language)} {problem.advice or ''}"
        typer.echo(f"  [{label}] " + "\n      ".join(textwrap.wrap(text, _width() - 16)))
    typer.echo()
