"""Makes a rules file hold other data, and leaves its comments, order and layout as they are.

To tomlkit, a comment above a section is the end of the section before. It would put new keys below such a comment, and
delete it with that section. So whole lines are added and struck out through the white space that it keeps around items.
"""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Item, Table

from qsojudge_domain.rules.faults import Fault, RulesError
from qsojudge_domain.text import Text

_FROM, _TO = "\x00", "\x01"  # no TOML holds these
_ODD_LAYOUT = Text(
    "the file is laid out in a way that a form cannot write into; make this change in the file itself",
    "файл записан так, что форма не может его изменить; внесите это изменение в самом файле правил",
)


def rewritten(source: str, data: dict[str, Any]) -> str:
    if (old := tomllib.loads(source)) == data:
        return source
    with suppress(TOMLKitError, ValueError):
        document = tomlkit.parse(source)
        _change_table(document, old, data)
        text = re.sub(f"{_FROM}[^{_TO}]*{_TO}", _FROM, tomlkit.dumps(document))
        text = re.sub(f"(?<=\n\n)(?:{_FROM}\n?)+", "", text).replace(_FROM, "").rstrip("\n") + "\n"
        if tomllib.loads(text) == data:
            return text
    raise RulesError("rules", [Fault("", _ODD_LAYOUT)])


def _changed_in_place(item: object, old: Any, new: Any, path: str) -> bool:
    """False where the value has to be written anew."""
    if isinstance(item, InlineTable) and not (isinstance(new, dict) and new.keys() == old.keys()):
        return False
    if isinstance(item, dict) and isinstance(new, dict):
        _change_table(item, old, new, path)
    elif isinstance(item, AoT) and isinstance(new, list) and new:
        _change_sections(item, old, new, path)
    elif isinstance(item, Array) and isinstance(new, list) and "\n" in item.as_string():
        _change_array(item, old, new)
    else:
        return False
    return True


def _change_table(table: Any, old: dict[str, Any], new: dict[str, Any], path: str = "") -> None:
    added = {key: value for key, value in new.items() if key not in old}
    for key, value in old.items():
        item = _item(table, key)
        if key not in new:
            _strike(item)
        elif new[key] == value or _changed_in_place(item, value, new[key], f"{path}.{_key(key)}".lstrip(".")):
            continue
        elif _is_section(item):
            _strike(item)
            added[key] = new[key]
        else:
            table[key] = tomlkit.value(_inline(new[key]))
    sections = {
        key: value for key, value in added.items() if not path and isinstance(value, dict) and "ru" not in value
    }
    lines = _lines({key: value for key, value in added.items() if key not in sections})
    lines += "".join(f"\n[{_key(key)}]\n{_lines(value)}" for key, value in sections.items())
    if lines and (not path or (isinstance(table, Table) and not table.is_super_table())):
        plain = [item for key in old if not _is_section(item := _item(table, key))]
        _write_below(plain[-1] if plain else table, lines)
    else:  # a table with no one header of its own
        table.update({key: tomlkit.value(_inline(value)) for key, value in added.items()})


def _change_sections(sections: AoT, old: list[Any], new: list[Any], path: str) -> None:
    above = None
    for was, now in _pairs(old, new):
        if was is None:
            lines = f"[[{path}]]\n{_lines(now)}"
            if above is None:
                sections[0].trivia.indent += f"{lines}\n"
            else:
                _write_below(list(_written(above))[-1], f"\n{lines}")
            continue
        above = sections[was]
        if now is None:
            _strike(above)
        else:
            _change_table(above, old[was], now, path)


def _change_array(array: Array, old: list[Any], new: list[Any]) -> None:
    at = 0
    for was, now in _pairs(old, new):
        if now is None:
            del array[at]
            continue
        if was is None:
            array.insert(at, tomlkit.value(_inline(now)))
        elif now != old[was] and not _changed_in_place(array.item(at), old[was], now, "inline"):
            array[at] = tomlkit.value(_inline(now))
        at += 1


def _pairs(old: list[Any], new: list[Any]) -> Iterator[tuple[int | None, Any]]:
    """In order: each old item's index with what it becomes, or with None; and None with each added item."""
    matcher = SequenceMatcher(None, [*map(repr, old)], [*map(repr, new)], autojunk=False)
    for _, first, last, first_new, last_new in matcher.get_opcodes():
        left = new[first_new:last_new]
        for index in range(first, last):
            can_spare = last - index > len(left)
            goes = not left or (can_spare and _shared(old[index], left[0]) < _shared(old[index + 1], left[0]))
            yield index, None if goes else left.pop(0)
        yield from ((None, each) for each in left)


def _shared(one: Any, other: Any) -> int:
    return sum(other.get(key) == value for key, value in one.items()) if isinstance(one, dict) else 0


def _item(table: Any, key: str) -> Any:
    """Indexing would give a bare bool."""
    return table.item(key) if hasattr(table, "item") else table[key]


def _is_section(item: object) -> bool:
    return isinstance(item, AoT | dict) and not isinstance(item, InlineTable)


def _written(item: Any) -> Iterator[Item]:
    """The headers and values that make up an item, each of which begins a line."""
    if not _is_section(item) or (isinstance(item, Table) and (item.is_aot_element() or not item.is_super_table())):
        yield item
    if _is_section(item):
        for inner in item if isinstance(item, AoT) else (_item(item, key) for key in item):
            yield from _written(inner)


def _strike(item: object) -> None:
    for trivia in (each.trivia for each in _written(item)):
        trivia.indent += _FROM
        if trivia.comment:
            trivia.comment_ws = _TO
        else:
            trivia.trail += _TO


def _write_below(item: Item, lines: str) -> None:
    item.trivia.trail += lines if item.trivia.trail.endswith(("\n", _TO)) else f"\n{lines}"


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{_key(key)} = {_inline(value)}\n" for key, value in table.items())


def _key(key: str) -> str:
    return tomlkit.key(key).as_string()


def _inline(value: Any, width: int = 100) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_inline(each, 10**9)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        items = [_inline(each) for each in value]
        if sum(map(len, items)) > width and isinstance(value[0], dict):
            return "[\n" + "".join(f"    {each},\n" for each in items) + "]"
        return f"[{', '.join(items)}]"
    return str(tomlkit.item(value).as_string())
