"""Each of these fails if a new fault of a rules file has no Russian."""

import ast
import copy
import inspect
import json
import re
import tomllib
from datetime import date, datetime, time
from pathlib import Path

import pytest
from pydantic import ValidationError

from commands import run
from contests import rules_text
from qsojudge_domain import places
from qsojudge_domain.rules import Rules, RulesError, faults, parse_rules
from qsojudge_domain.rules.reference import json_schema

SCHEMA = json.loads(json_schema())
WRONG = [
    *(True, -1, 0, 1.5, 10**30, 1e300, float("nan"), "", "?\n", "7" * 5000),
    *(date(2026, 1, 1), time(1), datetime(2026, 1, 1), [], [[]], [{}] * 101, {}, {"?": 1}, {"kind": "?"}),  # noqa: DTZ001
]


def is_russian(text):
    return bool(re.search("[а-я]{3}", text)) and faults.NO_RUSSIAN not in text


def spoilt(kind, within=()):
    """Values of a place in the schema that are wrong there, or at one place below."""
    yield from WRONG
    if "$ref" in kind and kind["$ref"] not in within:
        yield from spoilt(SCHEMA["$defs"][kind["$ref"].split("/")[-1]], (*within, kind["$ref"]))
    for option in kind.get("anyOf") or kind.get("oneOf") or ():
        yield from spoilt(option, within)
    if "items" in kind:
        yield from ([each] for each in spoilt(kind["items"], within))
    for inner in [kind.get("additionalProperties"), *kind.get("patternProperties", {}).values()]:
        yield from ({"ok": each} for each in (spoilt(inner, within) if isinstance(inner, dict) else ()))
    tag = kind.get("properties", {}).get("kind", {})
    tagged = {"kind": tag.get("const") or tag["enum"][0]} if "const" in tag or "enum" in tag else {}
    for name, inner in kind.get("properties", {}).items():
        yield from (tagged | {name: each} for each in spoilt(inner, within))


def test_a_wrong_value_at_any_place_of_the_schema_is_told_in_russian():
    base, kinds = tomllib.loads(rules_text()), set()
    for wrong in spoilt(SCHEMA):
        data = base | copy.copy(wrong) if isinstance(wrong, dict) else base
        try:
            Rules.model_validate(data)
        except ValidationError as error:
            for each in faults.of_validation(error, data, Rules):
                assert is_russian(each.cause.ru), each
                assert not re.search(r"\b(should|valid|input|not|or)\b", each.cause.ru), each
                kinds.add(each.kind)
    assert len(kinds) > 20


def test_our_own_checks_speak_both_languages():
    raised, causes = set(), []
    for path in [*Path(faults.__file__).parent.glob("*.py"), Path(places.__file__)]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not isinstance(node, ast.Assert), path
            if isinstance(node, ast.Raise):
                raised.add(ast.unparse(node.exc.func))
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("Invalid", "Text") and len(node.args) == 2:
                causes.append([ast.unparse(each) for each in node.args])
    assert raised == {"Invalid", "RulesError"}
    written_out = [(en, ru) for en, ru in causes if re.match(r"f?['\"][^{]* [a-z]+", en)]
    assert len(written_out) > 30
    assert [en for en, ru in written_out if not (is_russian(ru) or re.fullmatch("'[А-Яр]+'", ru))] == []


def test_every_error_of_the_toml_parser_is_told_in_russian():
    said = [
        ast.unparse(argument).lstrip("f")[1:-1]
        for node in ast.walk(ast.parse(inspect.getsource(tomllib._parser)))
        if isinstance(node, ast.Raise) and re.match("suffixed_err|TOMLDecodeError", ast.unparse(node.exc or node))
        for argument in node.exc.args
        if isinstance(argument, ast.Constant | ast.JoinedStr)
    ]
    assert len(said) > 20
    assert [each for each in said if not is_russian(faults.of_syntax(ValueError(each)).cause.ru)] == []


@pytest.mark.parametrize(
    ("extra", "told"),
    [
        (
            "x = = 1",
            "ошибка в записи файла: значение пропущено или записано неверно; текст пишется в кавычках (строка 10, знак 5)",
        ),
        ("x = " + "[" * 5000, "ошибка в записи файла: слишком много вложенных скобок"),
        ("x = " + "1" * 5000, "ошибка в записи файла: число слишком длинное"),
        ('[checking]\nbusted_call = "x"', "checking.busted_call: нужно 'both' или 'receiver', а не 'x'"),
        ('[places]\nsubjects = "code,name_ru"', "places.subjects: строка 1: нет столбцов district, call_blocks"),
        ('points = [{ value = 1, bands = ["2m"] }]', "points[1].bands: «2m» нет среди допустимых значений: 40m, 80m"),
    ],
    ids=range(6),
)
def test_a_fault_in_russian(extra, told):
    with pytest.raises(RulesError) as raised:
        parse_rules(rules_text(extra))
    assert raised.value.text.ru == told


@pytest.mark.parametrize("command", [("rules", "check", "{}"), ("judge", "{}", "."), ("contests", "new", "{}", "x")])
def test_the_command_line_tells_a_fault_in_the_language_asked_for(command, tmp_path):
    path = tmp_path / "rules.toml"
    command = [each.format(path) for each in command]
    assert "такого файла нет" in run(*command, "--lang", "ru").stderr
    path.write_text(rules_text("tuors = 1"), encoding="utf-8")
    assert run(*command, "--lang", "ru").stderr.startswith(
        f"Ошибка: {path}: tuors: такого ключа нет; может быть, tours?"
    )
    assert "tuors: no such key" in run(*command).stderr
