"""The rules that a form would save, or the faults that stand in the way, each at its place."""

import copy
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qsojudge_domain.rules import Rules, RulesError, parse_rules
from qsojudge_domain.rules.faults import Fault, steps_of
from qsojudge_domain.rules.rewriting import rewritten
from qsojudge_domain.text import Text, joined
from qsojudge_gateway.site.forms.catalogue import FORMS, Form
from qsojudge_gateway.site.forms.controls import Row
from qsojudge_gateway.site.forms.filling import NEEDED, Filled, Filling, Typed, as_typed, trails

# The schema's words for these speak of keys and patterns.
_IN_A_FORM = {
    "missing": NEEDED,
    "string_pattern_mismatch": Text(
        "this is too long, or has characters that may not stand here",
        "запись слишком длинная, или в ней есть недопустимые знаки",
    ),
    "unknown_name": Text(
        "this names something that you are taking out; change it first",
        "здесь указано то, что вы убираете; сначала измените это место",
    ),
}


class Elsewhere(NamedTuple):
    """A fault at a place that this form does not show."""

    form: str | None
    """None where only the rules file has that place."""
    place: Text
    cause: Text


@dataclass
class Draft:
    filled: list[Filled]
    rules: Rules | None = None
    """None if anything is wrong."""
    elsewhere: list[Elsewhere] = field(default_factory=list)

    @property
    def faults(self) -> list[tuple[str, Text, Text]]:
        """Those in this form: the control's name, its place in words, and the cause."""
        return [(trail[-1].name, _place(trail), cause) for trail in trails(self.filled) for cause in trail[-1].faults]


def shown(form: Form, rules: Rules) -> Typed:
    return as_typed(Filling().fill(form.controls(rules), tomllib.loads(rules.source))[1])


def drafted(form: Form, rules: Rules, typed: Typed | None = None) -> Draft:
    filling = Filling(typed)
    data, filled = filling.fill(form.controls(rules), tomllib.loads(rules.source))
    draft, data = Draft(filled), copy.deepcopy(data)
    while True:
        try:
            found = parse_rules(rewritten(rules.source, data))
        except RulesError as error:
            if any([_followed(data, fault, filling.renamed) for fault in error.found]):  # noqa: C419 (each is tried)
                continue
            _put_in_place(error.found, draft, rules, data)
        else:
            draft.rules = None if draft.faults else found
        return draft


def _followed(data: Row, fault: Fault, renamed: Mapping[tuple[str, str], str]) -> bool:
    """A list that names something renamed or removed follows suit. Its last name stays, as no list would mean all."""
    if fault.kind != "unknown_name":
        return False
    names: Any = data
    for step in (steps := steps_of(fault.key)):
        names = names[int(step)] if isinstance(names, list) else names.get(step, {})
    if not isinstance(names, list) or fault.name not in names:
        return False
    if new := renamed.get((str(steps[-1]), fault.name)):
        names[names.index(fault.name)] = new
    elif len(names) > 1:
        names.remove(fault.name)
    else:
        return False
    return True


def _put_in_place(faults: list[Fault], draft: Draft, rules: Rules, data: Row) -> None:
    misread = {id(each) for *_, each in trails(draft.filled) if each.faults}
    # Only a file whose every section is well formed can have a fault outside the form that changed it.
    others: dict[str, list[Filled]] = {}
    for fault in faults:
        cause = _IN_A_FORM.get(fault.kind, fault.cause)
        if trail := _nearest(draft.filled, fault.key):
            if id(trail[-1]) not in misread and cause not in trail[-1].faults:
                trail[-1].faults.append(cause)
        elif fault.kind not in ("", "unknown_name"):
            draft.elsewhere.append(Elsewhere(None, Text(fault.key, fault.key), fault.cause))
        else:
            others = others or {name: Filling().fill(each.controls(rules), data)[1] for name, each in FORMS.items()}
            found = ((name, trail) for name, filled in others.items() if (trail := _nearest(filled, fault.key)))
            name, trail = next(found, (None, ()))
            place = _place(trail) if trail else Text(fault.key, fault.key)
            draft.elsewhere.append(Elsewhere(name, place, cause))
    draft.elsewhere = list(dict.fromkeys(draft.elsewhere))


def _nearest(filled: Sequence[Filled], key: str) -> tuple[Filled, ...]:
    """The innermost control or row that holds the key; failing that, the first that the key holds."""

    def inside(inner: str, outer: str) -> bool:
        return bool(outer) and f"{inner}.".startswith((f"{outer}.", f"{outer}["))

    def passed_over(trail: tuple[Filled, ...]) -> bool:
        return key.startswith(f"{trail[-1].key}[") and bool(getattr(trail[-1].control, "only", None))

    holding = [trail for trail in trails(filled) if inside(key, trail[-1].key) and not passed_over(trail)]
    if holding:
        return max(holding, key=len)
    section = key.split(".")[0] if "[" not in key and key.count(".") == 1 else key
    changed = (trail for trail in trails(filled) if trail[-1].changed and inside(trail[-1].key, section))
    return next((trail for trail in trails(filled) if inside(trail[-1].key, key)), None) or next(changed, ())


def _place(trail: Sequence[Filled]) -> Text:
    return joined(" › ", [each.label for each in trail])
