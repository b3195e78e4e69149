"""`qsojudge contests` and `qsojudge rules`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from qsojudge.cli.common import (
    ContestArgument,
    JsonOption,
    LanguageOption,
    chosen,
    fail,
    load_rules,
    moment,
    print_bytes,
)
from qsojudge_domain.text import Text

contests = typer.Typer(help="List the bundled contests, or start a rules file from one.")
app = typer.Typer(help="For whoever writes a rules file.", no_args_is_help=True)

_BUNDLED = Text("Bundled contests", "Встроенные соревнования"), Text("Id|Start, UTC|Title", "Код|Начало, UTC|Название")
_WROTE = Text(
    "Wrote {path}. Edit it, then run: qsojudge rules check {path}",
    "Записан файл {path}. Измените его и выполните: qsojudge rules check {path}",
)
_NOTE = Text("note ", "совет")
_VALID = Text(
    "{name}: valid; {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC; examples: {examples}",
    "{name}: ошибок нет; с {start:%d.%m.%Y %H:%M} по {end:%d.%m.%Y %H:%M} UTC; примеров: {examples}",
)
_HOLDS, _FAILS = Text("holds", "верен"), Text("FAILS", "НЕВЕРЕН")


@contests.callback(invoke_without_command=True)
def list_contests(context: typer.Context, as_json: JsonOption = False, lang: LanguageOption = None) -> None:
    if context.invoked_subcommand:
        return
    from qsojudge.cli.tables import print_table
    from qsojudge_domain.rules import bundled_ids

    found, language = [load_rules(each) for each in bundled_ids()], chosen(lang)
    if as_json:
        listed = [each.model_dump(mode="json", include={"id", "title", "start", "bands", "modes"}) for each in found]
        print_bytes([json.dumps(listed, ensure_ascii=False, indent=1).encode(), b"\n"])
    else:
        rows = [(each.id, f"{each.start:%Y-%m-%d %H:%M}", each.title(language)) for each in found]
        print_table(_BUNDLED[0](language), _BUNDLED[1](language), rows)


@contests.command()
def new(
    contest: ContestArgument,
    new_id: Annotated[str, typer.Argument(metavar="NEW_ID", help="The new contest's id.")],
    start: Annotated[
        str | None, typer.Option(help="The new start, like 2027-04-24T16:00. UTC unless it says otherwise.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(dir_okay=False, help="The file to write.", show_default="NEW_ID.toml")
    ] = None,
    lang: LanguageOption = None,
) -> None:
    """Copy a contest's rules, comments and examples to a new file, with a JSON Schema beside it for editors."""
    from qsojudge_domain.rules import RulesError, copy_rules, parse_rules
    from qsojudge_domain.rules.reference import json_schema

    try:
        source = copy_rules(load_rules(contest, lang).source, new_id, moment(start, "--start"))
        parse_rules(source, new_id)
    except RulesError as error:
        fail(error.text(chosen(lang)), language=chosen(lang))
    path = out or Path(f"{new_id}.toml")
    with path.open("x", encoding="utf-8") as file:
        file.write(source if source.startswith("#:schema") else f"#:schema rules.schema.json\n{source}")
    path.with_name("rules.schema.json").write_text(json_schema(), encoding="utf-8")
    typer.echo(_WROTE(chosen(lang), path=path))


@app.command()
def check(
    names: Annotated[list[str], typer.Argument(metavar="CONTEST...", help="Rules files, or bundled ids.")],
    lang: LanguageOption = None,
) -> None:
    """Validate rules, and judge their worked examples. Exits with 1 if an example does not hold."""
    from qsojudge.examples import differences
    from qsojudge_domain.rules.consistency import hints

    failed, language = False, chosen(lang)
    for name in names:
        rules = load_rules(name, lang)
        typer.echo(_VALID(language, name=name, start=rules.start, end=rules.end, examples=len(rules.examples)))
        for hint in hints(rules):
            typer.echo(f"  {_NOTE(language)}  {hint.key}: {hint.cause(language)}")
        for example in rules.examples:
            found = differences(rules, example, language)
            failed |= bool(found)
            typer.echo("\n         ".join([f"  {(_FAILS if found else _HOLDS)(language)}  {example.name}", *found]))
    raise typer.Exit(int(failed))


@app.command()
def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference page instead.")] = False,
) -> None:
    """Print the JSON Schema of rules files."""
    from qsojudge_domain.rules import reference

    print_bytes([(reference.markdown() if markdown else reference.json_schema()).encode()])
