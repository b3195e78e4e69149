"""The kinds of control. Each shows a value of the rules file as the texts of its inputs, and reads those back.

None stands for a key that is left out. What the schema refuses is not refused here.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, NamedTuple

from pydantic import TypeAdapter

from qsojudge_domain.callsigns import latin
from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text

Row = dict[str, Any]
Options = Mapping[Any, Text]


@dataclass(frozen=True)
class Control:
    path: str
    """Dotted. With several paths, parted by spaces, the value is a list of theirs."""
    en: str
    ru: str
    _: KW_ONLY
    default: Any = None
    """What the schema takes where the key is left out."""
    hint: Text | None = None
    wide: bool = False
    rare: bool = False
    """Few contests need it, so it is folded away until it has a value."""

    widget: ClassVar[str] = "text"
    parts: ClassVar[tuple[tuple[str, Text], ...]] = ()
    """Where there are several inputs: the widget and label of each. They share one name."""

    @property
    def label(self) -> Text:
        return Text(self.en, self.ru)

    def show(self, value: Any) -> list[str]:
        return ["" if value is None else str(value)]

    def read(self, *typed: str) -> Any:
        return " ".join(typed[0].split()) or None

    def offered(self, value: Any) -> dict[str, Text]:
        return {}

    def remark(self, value: Any) -> Text | None:
        return self.hint


class Line(Control):
    pass


class Code(Control):
    """What entrants write in their logs, and an organiser may type with Cyrillic look-alikes."""

    def read(self, *typed: str) -> Any:
        return (typed[0] if typed[0].isascii() else latin(typed[0])).strip() or None


class Number(Control):
    widget = "number"

    def read(self, *typed: str) -> Any:
        return number(typed[0])


def number(typed: str) -> int | float | None:
    if not (digits := "".join(typed.split()).replace(",", ".")):
        return None
    if not re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,6})?", digits):
        raise Invalid("should be a number", "нужно число")
    return float(digits) if "." in digits else int(digits)


class Title(Control):
    widget = "parts"
    parts = (("text", Text("in Russian", "по-русски")), ("text", Text("in English", "по-английски")))

    def show(self, value: Any) -> list[str]:
        return [value["ru"], value["en"]] if isinstance(value, dict) else [value or "", ""]

    def read(self, *typed: str) -> Any:
        ru, en = (" ".join(each.split()) for each in typed)
        return {"en": en, "ru": ru} if en and ru else en or ru or None


@dataclass(frozen=True, kw_only=True)
class Words(Control):
    phrases: bool = False
    """Whether a space may stand inside one of them."""
    widget = "textarea"

    def show(self, value: Any) -> list[str]:
        return [", ".join(map(str, value or ()))]

    def read(self, *typed: str) -> Any:
        words = re.split(r"[,;\n]", typed[0]) if self.phrases else re.split(r"[,;/\s]", latin(typed[0]))
        return list(dict.fromkeys(filter(None, map(str.strip, words)))) or None


class Grid(Control):
    """A table of numbers, as pasted from a spreadsheet. Its two paths are the columns' names and the rows."""

    widget = "textarea"

    def show(self, value: Any) -> list[str]:
        columns, rows = value or ((), {})
        lines = [columns, *([name, *row] for name, row in rows.items())]
        return ["\n".join(" ".join(map(str, line)) for line in lines)]

    def read(self, *typed: str) -> Any:
        if not (lines := [words for line in typed[0].splitlines() if (words := line.split())]):
            return None
        return [[*map(latin, lines[0])], {latin(name): [*map(number, row)] for name, *row in lines[1:]}]


class Tick(Control):
    widget = "tick"

    def show(self, value: Any) -> list[str]:
        return ["yes"] if _BOOL.validate_python(value or False) else []

    def read(self, *typed: str) -> Any:
        return None if bool(typed) == bool(self.default) else bool(typed)


_BOOL = TypeAdapter(bool)


class Dropping(Tick):
    """Takes a whole key out of the file."""

    def show(self, value: Any) -> list[str]:
        return []

    def read(self, *typed: str) -> Any:
        return None


def _option(value: object) -> str:
    if isinstance(value, list | tuple):
        return "+".join(sorted(map(str, value))) or "none"
    return "" if value is None else str(value)


def _no_such_option() -> Invalid:
    return Invalid("choose from what is offered", "выберите из предложенного")


@dataclass(frozen=True)
class Choice(Control):
    options: Options = field(default_factory=dict)
    """The option None, if any, says what it means to leave the key out."""
    widget = "select"

    def show(self, value: Any) -> list[str]:
        return [_option(value)]

    def offered(self, value: Any) -> dict[str, Text]:
        found = {_option(each): words for each, words in self.options.items()}
        own = _option(value)
        return found if own in found else {own: Text(own or "—", own or "—")} | found

    def read(self, *typed: str) -> Any:
        for each in (None, *self.options):
            if _option(each) == typed[0]:
                return list(each) if isinstance(each, tuple) else each
        raise _no_such_option()


@dataclass(frozen=True)
class Ticks(Control):
    options: Options = field(default_factory=dict)
    widget = "ticks"

    def show(self, value: Any) -> list[str]:
        return [each for each in self.offered(value) if each in map(str, value or ())]

    def offered(self, value: Any) -> dict[str, Text]:
        found = {str(each): words for each, words in self.options.items()}
        return found | {each: Text(each, each) for each in map(str, value or ()) if each not in found}

    def read(self, *typed: str) -> Any:
        meant = {str(each): each for each in self.options}
        return [meant.get(each, each) for each in dict.fromkeys(typed)] or None


class Heading(Control):
    widget = "heading"

    def show(self, value: Any) -> list[str]:
        return []


class Kind(NamedTuple):
    """One of the kinds of row in a list."""

    item: Text
    adding: Text
    controls: Sequence[Control]


@dataclass(frozen=True)
class Rows(Control):
    """A list of tables, each with the same controls, after those of its kind."""

    item: Text = field(default=Text("", ""))
    """What one row is called."""
    adding: Text | None = None
    """The words of the button that adds a row, if one can be added."""
    controls: Sequence[Control] = ()
    _: KW_ONLY
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The rows with other values of these keys are passed over. A new row gets the first value."""
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    """By the row's `kind`. Each has its own button to add one."""
    caption: Callable[[Row], Text | None] | None = None
    identify: Callable[[Row, list[Row], list[Row]], Row] | None = None
    """Gives a row, after these earlier rows and beside these old ones, the id that its user need not see."""
    keyed: bool = False
    """The file has a table of tables, and a row's `id` is its key there."""
    removable: bool = True
    ordered: bool = False
    folded: bool = False
    widget = "rows"

    def shows(self, row: Row) -> bool:
        return all(row.get(key) in values for key, values in self.only.items())

    def controls_of(self, row: Row) -> list[Control]:
        return [*(self.kinds[row["kind"]].controls if self.kinds else ()), *self.controls]

    @property
    def buttons(self) -> dict[str, Text]:
        """Those that add a row, by what follows the list's name in their value, and the number in the row's tag."""
        return {"": self.adding} if self.adding else {f"-{kind}": each.adding for kind, each in self.kinds.items()}
