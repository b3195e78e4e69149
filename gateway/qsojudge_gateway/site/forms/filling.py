"""A form's controls, filled from the rules file's data or from what was typed, and the data that they then make."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.text import Text, joined
from qsojudge_gateway.site.forms.controls import Control, Row, Rows
from qsojudge_gateway.site.forms.paths import has_more, listed_rows, value_at, with_value

Typed = Mapping[str, list[str]]
"""The values of a form's inputs, by name."""

MOST_NEW_ROWS = 50
_NEW_TAG = re.compile("n[0-9]{1,3}(|-[a-z_]+)")
NEEDED = Text("this has to be given", "это нужно указать")
_TWICE = Text("there is such a row already", "такая строка уже есть")


@dataclass(eq=False)
class Filled:
    """A control or, if it has none, a row."""

    control: Control | None
    name: str
    key: str
    """As a fault names it in the new file."""
    label: Text
    typed: list[str] = field(default_factory=list)
    options: dict[str, Text] = field(default_factory=dict)
    remark: Text | None = None
    inner: list["Filled"] = field(default_factory=list)
    faults: list[Text] = field(default_factory=list)
    changed: bool = False
    given: bool = False
    """The file has a value for it."""
    has_more: bool = False
    """The file says more of this row than the form shows."""

    @property
    def in_use(self) -> bool:
        return self.given or self.changed or self.faulty or bool(self.inner)

    @property
    def faulty(self) -> bool:
        return any(trail[-1].faults for trail in trails([self]))


def trails(filled: Sequence[Filled]) -> Iterator[tuple[Filled, ...]]:
    """Each control and row, after those that it stands in."""
    for each in filled:
        yield (each,)
        yield from ((each, *rest) for rest in trails(each.inner))


def as_typed(filled: Sequence[Filled]) -> dict[str, list[str]]:
    """What a browser would send."""
    return {trail[-1].name: trail[-1].typed for trail in trails(filled)}


@dataclass
class Filling:
    typed: Typed | None = None
    renamed: dict[tuple[str, str], str] = field(default_factory=dict)
    """The new id of a row, by the path of its list and its old id."""

    def fill(self, controls: Sequence[Control], old: Row, name: str = "", key: str = "") -> tuple[Row, list[Filled]]:
        """A value whose inputs are as they were shown stays exactly as the file has it."""
        new, found = old, []
        for control in controls:
            path = control.path.partition(" ")[0]
            filled = Filled(control, name + path, key + path, control.label)
            was = value_at(old, control.path)
            if isinstance(control, Rows):
                value, filled.remark = self._rows(control, was, filled), control.hint
            else:
                value = self._value(control, was, filled)
            filled.changed, filled.given = value != was, was is not None
            new = with_value(new, control.path, value) if filled.changed else new
            found.append(filled)
        return new, found

    def _value(self, control: Control, was: Any, filled: Filled) -> Any:
        value = meant = control.default if was is None else was
        shown, filled.options = control.show(meant), control.offered(meant)
        filled.typed = shown if self.typed is None else self.typed.get(filled.name, [])
        if control.widget == "ticks":
            filled.typed = [each for each in filled.options if each in filled.typed]
        elif control.widget != "tick":
            filled.typed = (filled.typed + [""] * len(shown))[: len(shown)]
        if filled.typed != shown:
            try:
                value = control.read(*filled.typed)
            except Invalid as error:
                filled.faults.append(error.text)
                return was
        filled.remark = control.remark(value)
        return was if value == meant else value

    def _rows(self, control: Rows, was: Any, filled: Filled) -> Any:
        old = {str(index): row for index, row in enumerate(listed_rows(control, was))}
        filled.typed, fresh = self._order(control, filled.name, old)
        rows: list[Row] = []
        for tag in filled.typed:
            blank = {"kind": tag.partition("-")[2]} if control.kinds else {}
            before, name = old.get(tag, blank), f"{filled.name}.{tag}"
            if tag in old and not control.shows(before):
                rows.append(before)
                continue
            key = f"{filled.key}[{len(rows) + 1}]"
            filling = Filling() if tag == fresh else self
            row, inner = filling.fill(control.controls_of(before), before, f"{name}.", f"{key}.")
            each = Filled(None, name, key, _caption(control, row, len(filled.inner) + 1), inner=inner)
            each.changed = tag not in old or row != before
            each.has_more = control.removable and has_more(before, control)
            each.typed = (self.typed or {}).get(name, [])[:1] if control.removable else []
            filled.inner.append(each)
            if each.typed or (row == blank and tag not in old):  # removed, or added and left empty
                for *_, dropped in trails([each]):
                    dropped.key, dropped.faults = "", [] if each.typed else dropped.faults
                continue
            row = {key: values[0] for key, values in control.only.items() if key not in row} | row
            if control.keyed:
                each.key = f"{filled.key}.{row.get('id')}"
                inner[0].faults += [_TWICE for other in rows if "id" in row and other.get("id") == row["id"]][:1]
                inner[0].faults += [] if "id" in row else [NEEDED]
            if "id" in row and before.get("id", row["id"]) != row["id"]:
                self.renamed[control.path, before["id"]] = row["id"]
            rows.append(control.identify(row, rows, list(old.values())) if control.identify else row)
        if rows == list(old.values()):
            return was
        if control.keyed:
            return {row.get("id", ""): {key: row[key] for key in row if key != "id"} for row in rows} or None
        return rows or None

    def _order(self, control: Rows, name: str, old: Mapping[str, Row]) -> tuple[list[str], str]:
        """The rows' tags after the button that was pressed, and the tag of a row that it has added."""
        typed, fresh = self.typed or {}, ""
        added = [tag for tag in typed.get(name, ()) if (new := _NEW_TAG.fullmatch(tag)) and new[1] in control.buttons]
        known = {*old, *added[:MOST_NEW_ROWS]}
        tags = list(dict.fromkeys([*(tag for tag in typed.get(name, ()) if tag in known), *old]))
        for button in control.buttons:
            if typed.get("add") == [name + button] and len(added) < MOST_NEW_ROWS:
                fresh = next(tag for number in range(MOST_NEW_ROWS + 1) if (tag := f"n{number}{button}") not in tags)
                tags.append(fresh)
        for at in range(1, len(tags)):
            if control.ordered and typed.get("raise") == [f"{name}.{tags[at]}"]:
                tags[at - 1], tags[at] = tags[at], tags[at - 1]
        return tags, fresh


def _caption(control: Rows, row: Row, number: int) -> Text:
    plain = joined(
        " ", [control.kinds[row["kind"]].item if control.kinds else control.item, Text(str(number), str(number))]
    )
    own = control.caption(row) if control.caption else None
    return own or plain
