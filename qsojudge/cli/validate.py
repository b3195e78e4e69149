"""`qsojudge validate`"""

from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import JsonOption, LanguageOption, chosen, load_rules, print_bytes
from qsojudge.cli.progress import advancing, progress_bar
from qsojudge_domain.text import Text

_READING = Text("Reading", "Чтение")


def validate(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", exists=True, help="Log files, or folders of them.")],
    contest: Annotated[
        str | None, typer.Option(help="A bundled id or a rules file. Without it, exchanges are not read.")
    ] = None,
    as_json: JsonOption = False,
    lang: LanguageOption = None,
) -> None:
    """Show how each log is understood and what is wrong with it. Exits with 1 if a file or a line cannot be read."""
    from pydantic import TypeAdapter

    from qsojudge import files
    from qsojudge.cli import tables
    from qsojudge_api.logs import Report
    from qsojudge_ingest.core.receipt import report_on
    from qsojudge_ingest.formats.reading import read_logs

    rules, language, found = load_rules(contest, lang) if contest else None, chosen(lang), files.files_under(paths)
    with progress_bar(_READING(language)) as advance:
        logs = files.log_files(advancing(found, advance, 1 / max(1, len(found))))
        reports = [report_on(read_logs([file], rules), rules, language) for file in logs]
    if as_json:
        print_bytes([TypeAdapter(list[Report]).dump_json(reports, indent=1), b"\n"])
    else:
        for report in reports:
            tables.print_report(report, language)
    if not reports or any(problem.severity == "error" for report in reports for problem in report.problems):
        raise typer.Exit(1)
