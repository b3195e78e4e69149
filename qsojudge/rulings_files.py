"""Decisions in a file: a JSON list, or `[[rulings]]` tables in TOML."""

import json
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

import tomlkit
from pydantic import ValidationError

from qsojudge_api.results import Flag
from qsojudge_domain.rulings import Decision
from qsojudge_domain.text import Language, Text
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.notes import Refused

MAX_BYTES = 10_000_000
_CAUSES = {"missing": "this key is required", "extra_forbidden": "no such key"}
_HEADING = Text(
    "Proposed rulings. Copy this file, delete those that you do not want, and give it to: qsojudge judge --rulings FILE\n"
    "With counts = false, the mended lines only confirm the partners. Each reason becomes public.",
    "Предлагаемые решения. Скопируйте файл, удалите ненужные и укажите его в команде: qsojudge judge --rulings ФАЙЛ\n"
    "При counts = false исправленные строки только подтверждают связи корреспондентам. Основания (reason) публикуются.",
)


class RulingsFileError(ValueError):
    """It names the file, the place in it, and the cause."""


@dataclass(frozen=True)
class Written:
    decision: Decision
    where: str


def read_decisions(path: Path) -> list[Written]:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise RulingsFileError(f"{path}: larger than {MAX_BYTES // 1_000_000} MB")
    try:
        text = decode(data).text
    except Refused as error:
        raise RulingsFileError(f"{path}: not a text file") from error
    is_json = re.match(r"\s*(\{|\[\s*[{\]])", text) is not None or path.suffix.lower() == ".json"
    try:
        given: object = json.loads(text) if is_json else tomllib.loads(text) or []
    except (ValueError, RecursionError) as error:
        raise RulingsFileError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}") from error
    if isinstance(given, dict) and list(given) in (["rulings"], ["ruling"]):
        (given,) = given.values()
    if not isinstance(given, list):
        raise RulingsFileError(
            f"{path}: should hold a list of decisions in JSON, or a [[rulings]] table for each in TOML"
        )
    starts = re.finditer(r'"action"\s*:' if is_json else r"(?m)^[ \t]*\[\[", text)
    lines = [text.count("\n", 0, each.start()) + 1 for each in starts]
    at = [f", line {line}" for line in lines] if len(lines) == len(given) else [""] * len(given)
    return [_checked(each, f"{path}{at[index]}, ruling {index + 1}") for index, each in enumerate(given)]


def _checked(given: object, where: str) -> Written:
    try:
        return Written(Decision.model_validate(given), where)
    except ValidationError as error:
        causes = ((".".join(map(str, each["loc"])), _CAUSES.get(each["type"], each["msg"])) for each in error.errors())
        faults = (": ".join(filter(None, (where, key, cause.removeprefix("Value error, ")))) for key, cause in causes)
        raise RulingsFileError("\n".join(faults)) from error


def proposed_rulings(flags: list[Flag], language: Language) -> str:
    pieces = ["".join(f"# {line}\n" for line in _HEADING(language).splitlines())]
    for flag in flags:
        if ruling := flag.in_language(language).ruling:
            said = ruling.model_dump(exclude_none=True)
            mend = tomlkit.inline_table()
            mend.update(said["mend"])
            pieces.append(f"# {flag.call}: {flag.text(language)}\n[[rulings]]\n{tomlkit.dumps(said | {'mend': mend})}")
    return "\n".join(pieces)
