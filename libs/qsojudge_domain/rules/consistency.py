"""Checks that the sections of a rules file agree with each other."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import TypeVar

from pydantic import BaseModel

from qsojudge_domain import places
from qsojudge_domain.atlas import atlas_of
from qsojudge_domain.rules.base import PER_UNITS
from qsojudge_domain.rules.conditions import PLACE_KEYS, Qsos, Where
from qsojudge_domain.rules.contest import Rules, minute_of
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.exchange import FieldType
from qsojudge_domain.rules.faults import Fault, nearest
from qsojudge_domain.rules.scoring import Counted
from qsojudge_domain.rules.standings import Standing
from qsojudge_domain.text import Text, listed
from qsojudge_domain.verdicts import OF_THE_CROSS_CHECK

_MOST_FOR_DISTANCE, _MOST_IN_A_TABLE = 200_200, 100_000
_MOST_LISTED = 12
_S = TypeVar("_S", bound=BaseModel)

_FIELD_NEEDED_BY: dict[str, FieldType] = {"bad_serials": "serial", "age_mismatch": "age", "locator_changes": "locator"}
_IN_RUSSIAN = {"serial": "порядковый номер связи", "age": "возраст", "locator": "локатор"}


def sections(node: object, kind: type[_S], key: str = "") -> Iterator[tuple[str, _S]]:
    """Every section of one kind, at any depth, with its key."""
    if isinstance(node, kind):
        yield key, node
    if isinstance(node, BaseModel):
        for name, item in vars(node).items():
            if item and not isinstance(item, str | int) and name in type(node).model_fields:
                yield from sections(item, kind, f"{key}.{name}".lstrip("."))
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
    if not (rules.points or rules.points_tables or rules.distance):
        yield Fault(
            "points",
            Text(
                "no QSO would score: give points or distance",
                "связи не дают очков: укажите очки за связь или за расстояние",
            ),
        )
    for number, share in enumerate(rules.checking.shares, 1):
        yield from _unknown(f"checking.shares[{number}].verdicts", share.verdicts, OF_THE_CROSS_CHECK)
    if any("zone" in standing.splits for standing in rules.standings) and not rules.zones:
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
    for_distance = sum((_MOST_FOR_DISTANCE + each.plus) * each.times for each in rules.distance)
    if sum(term.value for term in rules.points) + _MOST_IN_A_TABLE * len(rules.points_tables) + for_distance >= 2**31:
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


def _unknown(key: str, names: Iterable[object], known: Collection[str]) -> Iterator[Fault]:
    for name in map(str, names):
        if name not in known:
            if len(known) > _MOST_LISTED and (near := ", ".join(nearest(name, known))):
                cause = Text(
                    f"{name!r} is not known; the nearest are: {near}",
                    f"«{name}» нет среди допустимых значений; ближайшие: {near}",
                )
            else:
                choice = listed(sorted(known), _MOST_LISTED)
                cause = Text(
                    f"{name!r} is not one of: {choice or 'nothing defined here'}",
                    f"«{name}» нет среди допустимых значений: {choice or 'здесь их не задано'}",
                )
            yield Fault(key, cause, "unknown_name", name)


def _unknown_tables(
    key: str, names: Iterable[str], rules: Rules, values: Mapping[str, Collection[str]], more: list[str]
) -> Iterator[Fault]:
    """Each is a standing's id, or one of its tables'."""

    def is_part(name: str, standing: Standing) -> bool:
        parts = [re.escape(standing.id)]
        parts += ["|".join(map(re.escape, values[each])) if each in values else "[^/]+" for each in standing.splits]
        return name.startswith(f"{standing.id}/") and bool(
            re.fullmatch("/".join(f"(?:{each})" for each in parts), name)
        )

    known = [each.id for each in rules.standings] + more
    known += [
        f"{each.id}/{part}"
        for each in rules.standings
        if len(each.splits) == 1
        for part in values.get(each.splits[0], ())
    ]
    return _unknown(key, [name for name in names if not any(is_part(name, each) for each in rules.standings)], known)


def _unknown_names(rules: Rules) -> Iterator[Fault]:
    subjects, atlas = places.subjects(rules.places.subjects).by_code, atlas_of(rules.places)
    fields = [field.key for field in rules.exchange]
    values: dict[str, Collection[str]] = {
        "category": [each.id for each in rules.categories],
        "zone": [zone.id for zone in rules.zones],
        "district": {subject.district for subject in subjects.values() if subject.district},
        "subject": subjects,
        "country": atlas.countries,
        "entity": atlas.entities,
        "continent": places.CONTINENT_NAMES,
        "band": rules.bands,
        "tour": [str(each.tour) for each in rules.periods],
    }
    known: dict[str, Collection[str]] = {
        "mode": rules.modes,
        "modes": rules.modes,
        "band": (*rules.bands, "single"),
        "bands": rules.bands,
        "home_country": atlas.countries,
        **dict.fromkeys(("field", "sent", "received", "sends", "sent_field", "received_field"), fields),
        **dict.fromkeys(("per", "once_per", "interval_per"), (*PER_UNITS, *fields)),
        **dict.fromkeys(("same", "different"), (*PLACE_KEYS, *fields)),
    }
    lists = {"categories": "category", "subjects": "subject", "districts": "district", "countries": "country"}
    lists |= {"entities": "entity", "tours": "tour"}
    in_conditions = known | {name: values[kind] for name, kind in lists.items()}
    for group, members in rules.places.groups.items():
        yield from _unknown(f"places.groups.{group}", members, atlas.entities)
    for key, section in sections(rules, BaseModel):
        if section is rules:
            continue
        names = in_conditions if isinstance(section, Where | Qsos) else known
        for name in type(section).model_fields:
            value = getattr(section, name)
            if name in ("standings", "tables"):
                teams = [team.id for team in rules.teams if name == "tables"]
                yield from _unknown_tables(f"{key}.{name}", value or (), rules, values, teams)
            elif name in names and value and value != "unlimited":
                yield from _unknown(f"{key}.{name}", [value] if isinstance(value, str) else value, names[name])
        if isinstance(section, Counted) and section.of in values:
            yield from _unknown(f"{key}.values", section.values or (), values[section.of])
        if (needed := _FIELD_NEEDED_BY.get(getattr(section, "kind", ""))) and not rules.field_of_type(needed):
            cause = Text(
                f"needs a field of type {needed} in the exchange",
                f"в контрольном номере должен быть {_IN_RUSSIAN[needed]}",
            )
            yield Fault(f"{key}.kind", cause)


def hints(rules: Rules) -> Iterator[Fault]:
    """What is valid, and may not be what was meant."""
    keys = [f"standings[{n}].split" for n, each in enumerate(rules.standings, 1) if "district" in each.splits]
    for key in keys + [f"teams[{n}].by" for n, each in enumerate(rules.teams, 1) if each.by == "district"]:
        yield Fault(
            key,
            Text(
                '"district" is a federal district. For the districts of a subject, such as MO-01, write "local_district"',
                '"district" — это федеральный округ. Для районов субъекта, таких как MO-01, пишите "local_district"',
            ),
        )
    if rules.needs_header_locators:
        yield Fault(
            "exchange",
            Text(
                "it has no locator, so those in the logs' headers are used",
                "в контрольном номере нет локатора, поэтому используются локаторы из заголовков отчётов",
            ),
        )


def goes_by_local_districts(rules: Rules) -> bool:
    in_tables = any("local_district" in each.splits for each in rules.standings)
    in_tables |= any(each.by == "local_district" for each in rules.teams)
    return in_tables or any(each.local_districts for _, each in sections(rules, Selector))
