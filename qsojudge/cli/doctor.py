"""`qsojudge doctor`"""

import json

import typer

from qsojudge.cli.common import JsonOption, LanguageOption, chosen, print_bytes
from qsojudge.cli.serve import DataOption, settings_in_use
from qsojudge_domain.text import Text

_STATES = {
    "ok": Text("ok     ", "норма   "),
    "warning": Text("warning", "внимание"),
    "fault": Text("FAULT  ", "СБОЙ    "),
}


def doctor(data: DataOption = None, as_json: JsonOption = False, lang: LanguageOption = None) -> None:
    """Check the CPU, disk, data folder, broker, database, mail and speech model. Exits with 1 if any has a fault."""
    from qsojudge.doctor import examine

    language, found = chosen(lang), []
    for each in examine(settings_in_use(data)):
        found.append({"check": each.check, "state": each.state, "message": each.text(language)})
        if not as_json:
            typer.echo(f"{_STATES[each.state](language)}  {each.title(language)}: {each.text(language)}")
    if as_json:
        print_bytes([json.dumps(found, ensure_ascii=False, indent=1).encode(), b"\n"])
    raise typer.Exit(int(any(each["state"] == "fault" for each in found)))
