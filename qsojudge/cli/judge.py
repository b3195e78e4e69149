"""`qsojudge judge`"""

import gc
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qsojudge.cli.common import ContestArgument, JsonOption, LanguageOption, chosen, fail, load_rules, print_bytes
from qsojudge.cli.progress import advancing, progress_bar
from qsojudge_domain.text import Language, Text, listed

if TYPE_CHECKING:
    from qsojudge.judging import Judged
    from qsojudge_domain.panel import PanelMember
    from qsojudge_domain.rules.faults import Fault

_JUDGING = Text("Judging", "Проверка")
_WRITING = Text("Writing documents", "Запись документов")
_WRITTEN = Text(
    "\nResults and documents are in {folder}\nresults.json, the protocol and diplomas hold personal data. "
    "The protocol to publish is protocol-public.pdf.",
    "\nРезультаты и документы записаны в {folder}\nВ results.json, протоколе и дипломах есть персональные данные. "
    "Протокол для публикации — protocol-public.pdf.",
)
_NOT_WRITTEN = Text(
    "cannot write {file}: {cause}. If it is open in another program, close it.",
    "не удаётся записать {file}: {cause}. Если файл открыт в другой программе, закройте его.",
)
_NO_LOGS = Text("No log was read.", "Не прочитано ни одного отчёта.")
_PROPOSED = Text("The proposed rulings are in {file}", "Предлагаемые решения записаны в {file}")
_STILL_OPEN = Text(
    "Warning: the documents are marked as final, but flags that bear on places are open: {calls}.",
    "Внимание: документы помечены как окончательные, но остались замечания, влияющие на места: {calls}.",
)
_PROPOSALS = ("proposed-rulings.toml", "proposed-rulings-2.toml", "proposed-rulings-3.toml")
_DOCUMENTS = ("protocol.pdf", "protocol-public.pdf", "protocol.xlsx", "standings.csv", "diplomas.pdf")
_OUTPUTS = ("reports", "results.json", *_DOCUMENTS, *_PROPOSALS)
_PANEL_CAUSES = {
    "missing": "this key is required",
    "extra_forbidden": "no such key; the keys are position, name, category, region and signs",
}


def _read_panel(path: Path) -> "list[PanelMember]":
    import tomllib

    from pydantic import TypeAdapter, ValidationError

    from qsojudge_domain.panel import PanelMember

    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        fail(f"{path}: not UTF-8; save the file as UTF-8")
    except (ValueError, RecursionError) as error:
        fail(f"{path}: not valid TOML: {error}")
    if list(data) != ["panel"] or not isinstance(data["panel"], list):
        fail(f"{path}: should hold a [[panel]] table for each judge, and nothing else")
    try:
        return TypeAdapter(list[PanelMember]).validate_python(data["panel"])
    except ValidationError as error:
        faults = []
        for each in error.errors():
            key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in each["loc"])
            faults.append(f"{path}: panel{key}: {_PANEL_CAUSES.get(each['type'], each['msg'])}")
        fail("\n".join(faults))


def judge(
    contest: ContestArgument,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", exists=True, help="Log files, or folders of them.")],
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(file_okay=False, help="Write the results and documents to this folder.")
    ] = None,
    panel: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, help="With --out: a TOML file of the judges who sign the documents."),
    ] = None,
    final: Annotated[
        bool, typer.Option("--final", help="With --out: mark the documents as final, not as drafts.")
    ] = False,
    lang: LanguageOption = None,
    rulings: Annotated[
        list[Path] | None,
        typer.Option(
            exists=True, dir_okay=False, help="A JSON or TOML file of the judges' decisions. May be repeated."
        ),
    ] = None,
) -> None:
    """Judge a contest from files on disk. Needs no server."""
    if (panel or final) and not out:
        fail("--panel and --final go with --out")
    members = _read_panel(panel) if panel else []
    gc.disable()  # one short run that makes no cycles worth collecting
    # Polars gives freed memory back within half a second, and each step of judging would have to ask for it again.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:4000")
    from qsojudge import files, judging, rulings_files
    from qsojudge.cli import tables

    rules, language = load_rules(contest, lang), chosen(lang)
    no_logs = {path.resolve() for path in (panel, *(rulings or ()), *(out / name for name in _OUTPUTS if out)) if path}
    found = files.files_under(paths, but=no_logs)
    try:
        written = [each for path in rulings or () for each in rulings_files.read_decisions(path)]
        with progress_bar(_JUDGING(language)) as advance:
            logs = files.log_files(advancing(found, advance, 0.4 / max(1, len(found))))
            judged = judging.judge(
                rules, logs, on_step=lambda: advance(0.2), decisions=[each.decision for each in written]
            )
    except rulings_files.RulingsFileError as error:
        fail(error)
    except judging.UnfitDecision as error:
        fail(f"{written[error.index].where}: {error.text(language)}")
    flags, said, failure = judged.outcome.flags, list[str](), None
    if out and judged.outcome.entries:  # before anything is printed, as whoever reads the output may go away
        try:
            said = _write(judged, out, language, members, final, {path.resolve() for path in rulings or ()})
        except OSError as error:  # Excel, for one, locks the file that it shows
            failure = _NOT_WRITTEN(language, file=error.filename or out, cause=error.strerror)
    if as_json:
        print_bytes(judged.json_chunks(language))
    else:
        tables.print_results(
            judged.outcome.results, language, [each for each in flags if each.ruling], rules.places.subjects
        )
        tables.print_for_judges([each for each in flags if not each.ruling], judged.refused, language)
    for hint in _hints(judged):
        typer.echo(f"{hint.key}: {hint.cause(language)}", err=True)
    if failure or not judged.outcome.entries:
        fail(failure or _NO_LOGS(language), 1, language)
    for line in said:
        typer.echo(line, err=as_json)
    if final and (calls := sorted({each.call for each in flags if each.blocks})):
        typer.echo(_STILL_OPEN(language, calls=listed(calls)), err=True)


def _hints(judged: "Judged") -> "list[Fault]":
    """Only where all entrants are of one federal district, as in an oblast's contest."""
    from qsojudge_domain.rules.consistency import hints

    contest = judged.outcome.contest
    return list(hints(contest.rules)) if len({each.district for each in contest.entries} - {None}) == 1 else []


def _write(
    judged: "Judged", out: Path, language: Language, panel: "list[PanelMember]", final: bool, given: set[Path]
) -> list[str]:
    """Gives what to tell of it. The files of rulings that were `given` are the judge's own, and are not written over."""
    from qsojudge.output import write_documents, write_results
    from qsojudge.rulings_files import proposed_rulings
    from qsojudge_domain.threads import at_once

    flags, said = judged.outcome.flags, [_WRITTEN(language, folder=out)]
    proposals = next((out / name for name in _PROPOSALS if (out / name).resolve() not in given), None)
    with progress_bar(_WRITING(language)):
        out.mkdir(parents=True, exist_ok=True)
        if proposals and any(each.ruling for each in flags):
            proposals.write_text(proposed_rulings(flags, language), encoding="utf-8")
            said.append(_PROPOSED(language, file=proposals))
        at_once(
            partial(write_results, judged, out, language), partial(write_documents, judged, out, language, panel, final)
        )
    return said
