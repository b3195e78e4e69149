"""What is wrong with a rules file, in both languages. Pydantic and tomllib speak English, so their Russian is here."""

import errno
import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text, joined


class Fault(NamedTuple):
    key: str
    """Items of a list are counted from 1: `tours[2].length`. Empty for the file as a whole."""
    cause: Text
    kind: str = ""
    """Pydantic's type of error, or `unknown_name`."""
    name: str = ""
    """The name that the rules do not define."""


class RulesError(ValueError):
    """A rules file is wrong."""

    def __init__(self, name: str, found: list[Fault]) -> None:
        def lines(name: str) -> Text:
            heads = ("".join(f"{part}: " for part in (name, each.key) if part) for each in found)
            return joined(
                "\n", [joined("", [Text(head, head), each.cause]) for head, each in zip(heads, found, strict=True)]
            )

        # A text that came from no file is called "rules", which is no Russian.
        self.text = Text(lines(name).en, lines("" if name == "rules" else name).ru)
        super().__init__(self.text.en)
        self.found = found
        self.faults = [(each.key, each.cause.en) for each in found]


_OWN_WORDS = {
    "missing": Text("this key is required", "этот ключ обязателен"),
    "tuple_type": Text("should be a list", "нужен список"),
    "model_type": Text("should be a table", "нужна таблица"),
    "timezone_aware": Text(
        "needs a time zone; write it like 2026-04-25T16:00:00Z", "нужен часовой пояс; пишите так: 2026-04-25T16:00:00Z"
    ),
    "union_tag_not_found": Text("needs the key kind", "нужен ключ kind"),
}
_RUSSIAN = {
    kind: words
    for kinds, words in {
        "int_type int_parsing int_from_float": "нужно целое число",
        "int_parsing_size": "число слишком велико",
        "float_type float_parsing finite_number": "нужно число",
        "string_type": "нужна строка в кавычках",
        "bool_type bool_parsing": "нужно true или false",
        "dict_type model_attributes_type dataclass_type": "нужна таблица",
        "unexpected_keyword_argument": "такого ключа нет",
        "datetime_type datetime_parsing datetime_from_date_parsing": "нужны дата и время вида 2026-04-25T16:00:00Z",
        "greater_than": "должно быть больше {gt}",
        "greater_than_equal": "должно быть не меньше {ge}",
        "less_than": "должно быть меньше {lt}",
        "less_than_equal": "должно быть не больше {le}",
        "too_short": "элементов в списке должно быть не меньше {min_length}",
        "too_long": "элементов в списке должно быть не больше {max_length}",
        "string_too_short": "знаков должно быть не меньше {min_length}",
        "string_too_long": "знаков должно быть не больше {max_length}",
        "string_pattern_mismatch": "нужна запись по шаблону {pattern}",
        "literal_error enum": "нужно {expected}",
        "union_tag_invalid": "ключ kind должен быть одним из {expected_tags}, а не '{tag}'",
    }.items()
    for kind in kinds.split()
}
NO_RUSSIAN = "недопустимая запись"
"""Said of an error that a later pydantic or Python brings. The tests look for it."""

_TOML_ERRORS = {
    "Invalid statement": "строка должна начинаться с ключа, заголовка раздела или знака #",
    "Expected newline": "лишние знаки после значения",
    "Expected ']": "не закрыта скобка в заголовке раздела",
    "Expected '='": "после ключа нужен знак =",
    "Expected ": "не закрыты кавычки",
    "Found invalid character": "недопустимый знак, или не закрыты кавычки",
    "Illegal character": "недопустимый знак, или не закрыты кавычки",
    "Unterminated string": "не закрыты кавычки",
    "Cannot declare": "такой раздел уже есть",
    "Cannot redefine": "такой раздел уже есть",
    "Cannot overwrite": "такой ключ уже есть",
    "Duplicate inline table key": "такой ключ уже есть",
    "Cannot mutate": "таблицу или список, записанные в скобках, нельзя дополнить в другом месте",
    "Invalid initial character": "ключ пишется латинскими буквами и цифрами",
    "Unclosed array": "в списке не хватает запятой или закрывающей скобки",
    "Unclosed inline table": "в таблице не хватает запятой или закрывающей скобки",
    "Unescaped": "обратную косую черту в кавычках нужно удвоить",
    "Invalid hex value": "неверный код знака после обратной косой черты",
    "Escaped character": "неверный код знака после обратной косой черты",
    "Invalid date": "такой даты нет",
    "Invalid value": "значение пропущено или записано неверно; текст пишется в кавычках",
    "Exceeds the limit": "число слишком длинное",
    "maximum recursion": "слишком много вложенных скобок",
}
_OS_ERRORS = {errno.ENOENT: "такого файла нет", errno.EACCES: "нет доступа", errno.EISDIR: "это папка"}


def steps_of(key: str) -> list[str | int]:
    """The way to a fault's key through the file's data."""
    return [int(each[1:-1]) - 1 if each[0] == "[" else each for each in re.findall(r"\[[0-9]+\]|[^.\[]+", key)]


def nearest(name: str, known: Collection[str]) -> list[str]:
    """Those that it holds, or is a part of, and then those that are spelt alike."""
    related = [each for each in sorted(known) if min(len(each), len(name)) > 3 and (each in name or name in each)]
    return list(dict.fromkeys([*related, *get_close_matches(name, sorted(known))]))[:3]


def _sections_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [each for argument in get_args(annotation) for each in _sections_in(argument)]


def _no_such_key(root: type[BaseModel], steps: tuple[str | int, ...]) -> Text:
    fitting = [root]
    for step in steps[:-1]:
        tagged = [
            each
            for each in fitting
            if "kind" in each.model_fields and step in get_args(each.model_fields["kind"].annotation)
        ]
        if len(fitting) > 1 and tagged:
            fitting = tagged
        elif fitting and step in fitting[0].model_fields:
            fitting = _sections_in(fitting[0].model_fields[str(step)].annotation) or fitting
    keys = list(fitting[0].model_fields)
    near = get_close_matches(str(steps[-1]), keys, 1)
    guess = Text(f"; is it {near[0]}?", f"; может быть, {near[0]}?") if near else Text(".", ".")
    return Text(
        "no such key{guess} This section has: {keys}", "такого ключа нет{guess} В этом разделе есть: {keys}"
    ).fill(guess=guess, keys=", ".join(keys))


def of_validation(error: ValidationError, data: Mapping[str, Any], root: type[BaseModel]) -> list[Fault]:
    found: dict[str, Fault] = {}
    for each in error.errors():
        key = ""
        node: Any = data
        for step in each["loc"]:
            if isinstance(step, int) and isinstance(node, list):
                key, node = f"{key}[{step + 1}]", node[step]
            elif isinstance(node, dict) and (step in node or (each["type"], step) == ("missing", each["loc"][-1])):
                key, node = f"{key}.{step}", node.get(step)
            # Any other step names the branch of a union, which is no key of the file.
        cause = _no_such_key(root, each["loc"]) if each["type"] == "extra_forbidden" else _cause(each)
        found.setdefault(key.lstrip("."), Fault(key.lstrip("."), cause, each["type"]))
    # A list whose items are wrong is also reported as too short, which would only confuse.
    lists = {key[:at] for key in found for at, sign in enumerate(key) if sign == "["}
    return [fault for key, fault in found.items() if key not in lists]


def _cause(error: ErrorDetails) -> Text:
    kind, context = error["type"], error.get("ctx", {})
    if isinstance(raised := context.get("error"), Invalid):
        return raised.text
    if kind in _OWN_WORDS:
        return _OWN_WORDS[kind]
    values = {name: str(value).replace(" or ", " или ").removesuffix(".0") for name, value in context.items()}
    en = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    ru = _RUSSIAN.get(kind, NO_RUSSIAN).format(**values)
    if isinstance(given := error["input"], str | int | float):
        return Text(
            f"{en}, not {given!r:.60}",
            f"{ru}, а не {str(given).lower() if isinstance(given, bool) else repr(given):.60}",
        )
    return Text(en, ru)


def of_syntax(error: Exception) -> Fault:
    said = str(error)
    words = next((words for start, words in _TOML_ERRORS.items() if said.startswith(start)), NO_RUSSIAN)
    at = re.search(r"\(at (?:line ([0-9]+), column ([0-9]+)|end of document)\)$", said)
    where = "" if not at else f" (строка {at[1]}, знак {at[2]})" if at[1] else " (в конце файла)"
    return Fault("", Text(f"not valid TOML: {said}", f"ошибка в записи файла: {words}{where}"))


def of_reading(key: str, path: Path, error: OSError) -> Fault:
    why = _OS_ERRORS.get(error.errno or 0, f"системная ошибка {error.errno}")
    return Fault(key, Text(f"cannot read {path}: {error.strerror}", f"не удаётся прочитать {path}: {why}"))
