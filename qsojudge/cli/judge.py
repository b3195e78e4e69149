"""`qsojudge judge`"""

import gc
from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import ContestArgument, JsonOption, LanguageOption, chosen, fail, load_rules, print_bytes
from qsojudge.cli.progress import advancing, progress_bar
from qsojudge_domain.text import Text

_JUDGING = Text("Judging", "Проверка")
_WRITING = Text("Writing documents", "Запись документов")
_WRITTEN = Text("\nResults and documents are in {folder}", "\nРезультаты и документы записаны в {folder}")
_NO_LOGS = Text("No log was read.", "Не прочитано ни одного отчёта.")


def judge(
    contest: ContestArgument,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", exists=True, help="Log files, or folders of them.")],
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(file_okay=False, help="Write the results and documents to this folder.")
    ] = None,
    lang: LanguageOption = None,
) -> None:
    """Judge a contest from files on disk. Needs no server."""
    gc.disable()  # one short run that makes no cycles worth collecting
    from qsojudge import files, judging
    from qsojudge.cli import tables

    rules, language = load_rules(contest), chosen(lang)
    found = [
        path
        for path in files.files_under(paths)
        if not (out and path.resolve().is_relative_to(out.resolve() / "reports"))
    ]
    with progress_bar(_JUDGING(language)) as advance:
        logs = files.log_files(advancing(found, advance, 0.4 / max(1, len(found))))
        judged = judging.judge(rules, logs, on_step=lambda: advance(0.2))
    if as_json:
        print_bytes(judged.json_chunks(language))
    else:
        tables.print_results(judged.outcome.results, language)
        tables.print_for_judges(judged.outcome.flags, judged.refused, language)
    if not judged.outcome.entries:
        fail(_NO_LOGS(language), 1)
    if out:
        from qsojudge.output import write_results

        with progress_bar(_WRITING(language)):
            write_results(judged, out, language)
        typer.echo(_WRITTEN(language, folder=out), err=as_json)
