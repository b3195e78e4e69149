"""Finding, reading and copying rules files."""

import re
import tomllib
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from qsojudge_domain.limits import MAX_RULES_BYTES
from qsojudge_domain.rules.consistency import faults
from qsojudge_domain.rules.contest import Rules
from qsojudge_domain.rules.faults import Fault, of_reading, of_syntax, of_validation, steps_of
from qsojudge_domain.rules.faults import RulesError as RulesError
from qsojudge_domain.text import Text

_BUNDLED = files("qsojudge_domain").joinpath("contests")
_TOO_LARGE = Text(f"larger than {MAX_RULES_BYTES} bytes", f"файл больше {MAX_RULES_BYTES} байт")


def bundled_ids() -> list[str]:
    return sorted(path.name.removesuffix(".toml") for path in _BUNDLED.iterdir() if path.name.endswith(".toml"))


def bundled_source(contest_id: str) -> str:
    if contest_id not in bundled_ids():
        cause = Text("no such contest; the bundled ones are {ids}", "такого соревнования нет; встроенные: {ids}")
        raise RulesError(contest_id, [Fault("", cause.fill(ids=", ".join(bundled_ids())))])
    return _BUNDLED.joinpath(f"{contest_id}.toml").read_text(encoding="utf-8")


def rules_source(contest: str) -> str:
    """The text of a bundled contest or of a rules file, with the tables that the file names taken in."""
    path = Path(contest)
    if contest in bundled_ids() or not (path.is_file() or path.suffix):
        return bundled_source(contest)
    source = _read(path, contest, "")
    places = _toml(source, contest).get("places")
    named = [table for table in ("subjects", "countries") if isinstance(places, dict) and f"{table}_file" in places]
    for table in named:
        name = str(_toml(source, contest)["places"][f"{table}_file"])
        source = with_table(source, table, _read(path.parent / name, contest, f"places.{table}_file"))
    return source


def with_table(source: str, name: str, text: str) -> str:
    """The rules with their own table of `subjects` or `countries`."""
    import tomlkit  # slow to import, and seldom needed

    if not isinstance(_toml(source, "rules").get("places", {}), dict):
        return source
    document: Any = tomlkit.parse(source)
    places = document.setdefault("places", {})
    places.pop(f"{name}_file", None)
    places[name] = tomlkit.string(text.replace("\r\n", "\n"), multiline=True)
    return tomlkit.dumps(document)


def _read(path: Path, name: str, key: str) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_RULES_BYTES + 1)
        if len(data) > MAX_RULES_BYTES:
            raise RulesError(name, [Fault(key, _TOO_LARGE)])
        utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return data.decode("utf-16" if utf16 else "utf-8-sig").replace("\r\n", "\n")
    except OSError as error:
        raise RulesError(name, [of_reading(key, path, error)]) from error
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = Text(
            f"line {line} of {path.name} is not UTF-8; save the file as UTF-8",
            f"строка {line} файла {path.name} записана не в UTF-8; сохраните файл в кодировке UTF-8",
        )
        raise RulesError(name, [Fault(key, cause)]) from error


def _toml(source: str, name: str) -> dict[str, Any]:
    if len(source) > MAX_RULES_BYTES:
        raise RulesError(name, [Fault("", _TOO_LARGE)])
    try:
        return tomllib.loads(source)
    except (ValueError, RecursionError) as error:
        raise RulesError(name, [of_syntax(error)]) from error


@lru_cache(maxsize=64)
def parse_rules(source: str, name: str = "rules") -> Rules:
    data = _toml(source, name)
    try:
        rules = Rules.model_validate(data)
    except ValidationError as error:
        raise RulesError(name, of_validation(error, data, Rules)) from error
    if found := list(faults(rules)):
        raise RulesError(name, found)
    rules._source = source
    return rules


def copy_rules(source: str, contest_id: str, start: datetime | None = None) -> str:
    """The same rules, comments included, under another id and perhaps another start, which needs a new ЕКП number."""
    import tomlkit

    data = _toml(source, "rules")
    document: Any = tomlkit.parse(source)
    document["id"] = contest_id
    if start:
        document["start"] = start
        if start != data.get("start") and isinstance(data.get("official"), dict):
            document["official"].pop("ekp", None)
    return tomlkit.dumps(document)


def line_of(source: str, key: str, cause: str) -> int:
    """The line at which to show a fault, from 1: its key's, or that of the nearest thing around it that the file has."""
    import tomlkit
    from tomlkit.exceptions import TOMLKitError
    from tomlkit.items import Table

    if not key:
        return int(found[1]) if (found := re.search(r"at line ([0-9]+)", cause)) else max(1, source.count("\n"))
    steps = steps_of(key)
    # No parser here keeps positions, so the value is changed, and the first line that differs is the answer.
    while steps:
        with suppress(LookupError, TypeError, ValueError, TOMLKitError):
            document = tomlkit.parse(source)
            node: Any = document
            for step in steps[:-1]:
                node = node[step]
            if isinstance(value := node[steps[-1]], Table):
                value.comment("changed")
            else:
                node[steps[-1]] = "changed"
            pairs = zip(source.split("\n"), tomlkit.dumps(document).split("\n"), strict=False)
            if line := next((number for number, (old, new) in enumerate(pairs, 1) if old != new), 0):
                return line
        steps.pop()
    return 1
