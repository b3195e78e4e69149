"""`qsojudge verify`"""

from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import JsonOption, LanguageOption, chosen, fail, print_bytes
from qsojudge.cli.progress import progress_bar
from qsojudge_domain.text import Text

_JUDGING = Text("Judging", "Проверка")
_WHAT = Text(
    "{contest}, edition {edition}. Entries: {entries}, lines: {lines}.\nFingerprint: {fingerprint}",
    "{contest}, редакция {edition}. Участников: {entries}, строк: {lines}.\nОтпечаток: {fingerprint}",
)
_VERIFIED = Text(
    "Verified: every verdict, score and place agrees.",
    "Подтверждено: все решения по связям, результаты и места совпадают.",
)
_NOT_VERIFIED = Text("NOT verified.", "НЕ подтверждено.")
_RESULTS_DIFFER = Text(
    "The published results are not what judging gives.", "Опубликованные итоги не совпадают с результатом проверки."
)
_ALTERED = Text("Files that are not as published", "Файлы, отличающиеся от опубликованных"), Text("File", "Файл")
_LINES = (
    Text("Lines that differ", "Расхождения в связях"),
    Text("Call|Line|Published|Judged now", "Позывной|Строка|Опубликовано|По проверке"),
)
_CORRECTED = (
    Text(
        "The archive is judged as its release judged. Today these would change its results",
        "Архив проверен так, как судила создавшая его версия. Сегодня итоги изменились бы",
    ),
    Text("Correction", "Что исправлено"),
)
_SCORES = (
    Text("Scores that differ", "Расхождения в результатах"),
    Text("Call|Published|Judged now", "Позывной|Опубликовано|По проверке"),
)


def verify(
    archive: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="An edition's archive.")],
    fingerprint: Annotated[
        str | None, typer.Option(help="The one that the edition publishes; the archive must have it.")
    ] = None,
    as_json: JsonOption = False,
    lang: LanguageOption = None,
) -> None:
    """Judge a published edition again, offline, and say whether every score agrees. Exits with 1 if not."""
    from qsojudge import verifying
    from qsojudge.cli.tables import print_table

    language = chosen(lang)
    try:
        with archive.open("rb") as file, progress_bar(_JUDGING(language)):
            found = verifying.verify(file, fingerprint)
    except ValueError as error:
        fail(f"{archive} cannot be verified: {error}", 1)
    if as_json:
        print_bytes([found.model_dump_json(indent=1).encode(), b"\n"])
    else:
        typer.echo(_WHAT(language, **dict(found)))
        scores = [
            (each.call, *(side and side.score for side in (each.before, each.after)))
            for each in found.differences.entries
        ]
        print_table(_ALTERED[0](language), _ALTERED[1](language), [(name,) for name in found.altered_files])
        print_table(
            _LINES[0](language), _LINES[1](language), [tuple(dict(each).values()) for each in found.differing_lines]
        )
        print_table(_SCORES[0](language), _SCORES[1](language), scores)
        print_table(
            _CORRECTED[0](language), _CORRECTED[1](language), [(each(language),) for each in found.corrections.values()]
        )
        verdict = _VERIFIED(language) if found.verified else _NOT_VERIFIED(language)
        typer.echo(f"\n{verdict}" + ("" if found.results_agree else f" {_RESULTS_DIFFER(language)}"))
    raise typer.Exit(int(not found.verified))
