"""Checks that the sections of a rules file agree with each other."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from typing import TypeVar

from pydantic import BaseModel

from qsojudge_domain import places
from qsojudge_domain.rules.contest import Rules, minute_of
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.exchange import FieldType
from qsojudge_domain.rules.faults import Fault
from qsojudge_domain.text import Text, listed

_MOST_FOR_DISTANCE = 200_200
_S = TypeVar("_S", bound=BaseModel)

_FIELD_NEEDED_BY: dict[str, FieldType] = {"bad_serials": "serial", "age_mismatch": "age", "locator_changes": "locator"}
_IN_RUSSIAN = {"serial": "порядковый номер связи", "age": "возраст", "locator": "локатор"}


def sections(node: object, kind: type[_S], key: str = "") -> Iterator[tuple[str, _S]]:
    """Every section of one kind, at any depth, with its key."""
    if isinstance(node, kind):
        yield key, node
    if isinstance(node, BaseModel):
        for name in type(node).model_fields:
            yield from sections(getattr(node, name), kind, f"{key}.{name}".lstrip("."))
    elif isinstance(node, tuple):
        for number, item in enumerate(node, 1):
            yield from sections(item, kind, f"{key}[{number}]")
    elif isinstance(node, dict):
        for name, item in node.items():
            yield from sections(item, kind, f"{key}.{name}")


def faults(rules: Rules) -> Iterator[Fault]:
    yield from _repeated("exchange", [field.key for field in rules.exchange])
    yield from _repeated("categories", [category.id for category in rules.categories])
    yield from _repeated("zones", [zone.id for zone in rules.zones])
    yield from _repeated("standings", [table.id for table in rules.standings] + [table.id for table in rules.teams])
    if not rules.compared:
        yield Fault(
            "exchange",
            Text("at least one field must be compared", "хотя бы одна часть контрольного номера должна сверяться"),
        )
    if rules.exchange[0].joined:
        yield Fault(
            "exchange[1].joined",
            Text("the first field has nothing to be joined to", "первую часть номера не с чем писать слитно"),
        )
    if not rules.points and not rules.distance:
        yield Fault(
            "points",
            Text(
                "no QSO would score: give points or distance",
                "связи не дают очков: укажите очки за связь или за расстояние",
            ),
        )
    if rules.distance and not rules.field_of_type("locator"):
        yield Fault("distance", Text("needs a locator in the exchange", "в контрольном номере должен быть локатор"))
    if any(standing.split == "zone" for standing in rules.standings) and not rules.zones:
        yield Fault(
            "zones",
            Text(
                "a standing is split by zone, but no zones are given",
                "один из зачётов ведётся по зонам, а зоны не указаны",
            ),
        )
    if any(category.kind == "listener" for category in rules.categories) and not rules.listeners:
        yield Fault(
            "listeners",
            Text(
                "a category is for listeners, but this section is missing",
                "есть группа радионаблюдателей, а их очки не указаны",
            ),
        )
    if sum(term.value for term in rules.points) + _MOST_FOR_DISTANCE * len(rules.distance) >= 2**31:
        yield Fault(
            "points",
            Text(
                "one QSO could be worth more than 2,147,483,647 points",
                "одна связь могла бы дать больше 2 147 483 647 очков",
            ),
        )
    if sum(tour.count * tour.mini_tours for tour in rules.tours) > 500:
        yield Fault("tours", Text("more than 500 tours and mini-tours", "туров и минитуров больше 500"))
        return
    if rules.periods[-1].last >= minute_of(datetime(2100, 1, 1, tzinfo=UTC)):
        yield Fault("tours", Text("the contest would end after 2099", "соревнование закончилось бы после 2099 года"))
        return
    ranked, checklog = rules.due(rules.deadlines.ranked), rules.due(rules.deadlines.checklog)
    if ranked and checklog and checklog < ranked:
        yield Fault(
            "deadlines.checklog",
            Text("comes before deadlines.ranked", "этот срок не может быть раньше срока приёма отчётов в зачёт"),
        )
    yield from _unknown_names(rules)


def _repeated(key: str, names: list[str]) -> Iterator[Fault]:
    for name, count in Counter(names).items():
        if count > 1:
            yield Fault(key, Text(f"{name!r} is given twice", f"«{name}» указано дважды"))


def _unknown(key: str, names: Iterable[str], known: Collection[str]) -> Iterator[Fault]:
    choice = listed(sorted(known), 12)
    for name in names:
        if name not in known:
            cause = Text(
                f"{name!r} is not one of: {choice or 'nothing defined here'}",
                f"«{name}» нет среди допустимых значений: {choice or 'здесь их не задано'}",
            )
            yield Fault(key, cause, "unknown_name", name)


def _unknown_names(rules: Rules) -> Iterator[Fault]:
    subjects = places.subjects(rules.places.subjects).by_code
    districts = {subject.district for subject in subjects.values() if subject.district}
    countries = places.countries(rules.places.countries).main_prefix
    fields = [field.key for field in rules.exchange]
    parts = {
        "zone": [zone.id for zone in rules.zones],
        "district": districts,
        "subject": subjects,
        "country": countries,
    }
    standings = [standing.id for standing in rules.standings]
    standings += [f"{each.id}/{part}" for each in rules.standings if each.split for part in parts[each.split]]
    known: dict[str, Collection[str]] = {
        "mode": rules.modes,
        "modes": rules.modes,
        "band": (*rules.bands, "single"),
        "bands": rules.bands,
        "field": fields,
        "received": fields,
        "sends": fields,
        "home_country": countries,
        "standings": standings,
        "tables": standings + [team.id for team in rules.teams],
    }
    in_selectors = {"categories": [each.id for each in rules.categories], "subjects": subjects, "districts": districts}
    for key, section in sections(rules, BaseModel):
        if section is rules:
            continue
        names = known | in_selectors | {"countries": countries} if isinstance(section, Selector) else known
        for name in type(section).model_fields:
            if name in names and (value := getattr(section, name)):
                yield from _unknown(f"{key}.{name}", [value] if isinstance(value, str) else value, names[name])
        if (needed := _FIELD_NEEDED_BY.get(getattr(section, "kind", ""))) and not rules.field_of_type(needed):
            cause = Text(
                f"needs a field of type {needed} in the exchange",
                f"в контрольном номере должен быть {_IN_RUSSIAN[needed]}",
            )
            yield Fault(f"{key}.kind", cause)
