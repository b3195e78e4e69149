"""The rules' conditions in words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain import places
from qsojudge_domain.bands import mode_name
from qsojudge_domain.entries import ASSISTED_NAMES, KIND_NAMES, POWER_NAMES, TRANSMITTER_NAMES
from qsojudge_domain.rules.conditions import Qsos, Selector, Where
from qsojudge_domain.rules.contest import Rules
from qsojudge_domain.ruling_words import band_words
from qsojudge_domain.text import Text, aside, commas, joined

PLACE_NAMES = {
    "subject": Text("subject", "субъект РФ"),
    "district": Text("federal district", "федеральный округ"),
    "country": Text("country", "страна"),
    "entity": Text("entity", "территория"),
    "continent": Text("continent", "континент"),
    "cq_zone": Text("CQ zone", "зона CQ"),
    "prefix": Text("prefix", "префикс"),
}
FIELD_NAMES = {
    "rst": Text("RS(T)", "RS(T)"),
    "serial": Text("serial number", "порядковый номер связи"),
    "number": Text("number", "число"),
    "locator": Text("locator", "QTH-локатор"),
    "age": Text("age", "возраст"),
    "class": Text("licence category", "категория радиостанции"),
    "region": Text("region code", "код региона"),
    "code": Text("code", "код"),
    "call": Text("call", "позывной"),
}
PER_NAMES = {
    "tour": Text("in each tour", "в каждом туре"),
    "band": Text("on each band", "на каждом диапазоне"),
    "mode": Text("in each mode", "каждым видом работы"),
    "hour": Text("in each clock hour", "в каждом календарном часе"),
    "transmitter": Text("for each transmitter", "для каждого передатчика"),
}
_OR = Text(" or ", " или ")
_MOST_NAMED = 12
_YES_OR_NO = {
    "foreign": (Text("not foreign", "не иностранная станция"), Text("foreign", "иностранная станция")),
    "at_sea": (Text("not at sea", "не в море"), Text("at sea", "в море")),
    "woman": (Text("not women", "не женщины"), Text("women", "женщины")),
    "assisted": (ASSISTED_NAMES[False], ASSISTED_NAMES[True]),
}
_BUT = Text("but for: {what}", "кроме: {what}")


def field_title(rules: Rules, key: str) -> Text:
    """With its place in the exchange, if another field has the same type."""
    field = rules.field(key)
    twins = sum(each.type == field.type for each in rules.exchange) > 1
    place = Text("part {n}", "часть {n}").fill(n=rules.exchange.index(field) + 1)
    return joined("", [FIELD_NAMES[field.type], aside([place] if twins else [])])


def per_unit(unit: str, rules: Rules) -> Text:
    words = Text("for each {name} received", "для каждого принятого значения «{name}»")
    return PER_NAMES.get(unit) or words.fill(name=field_title(rules, unit))


def per_in_words(units: Iterable[str], rules: Rules) -> Text:
    return commas(per_unit(each, rules) for each in units) if units else Text("in the contest", "за соревнование")


def either(items: Iterable[Text | str]) -> Text:
    found = list(items)
    if len(found) > _MOST_NAMED:
        return Text("one of {n} listed", "из списка, в нём {n}").fill(n=len(found))
    return Text(commas(found, _OR.en).en, commas(found, _OR.ru).ru)


def stations_in_words(where: Where, rules: Rules) -> Iterator[Text]:
    """A phrase for each condition."""
    if where.calls is not None:
        yield Text("call {which}", "позывной {which}").fill(which=either(where.calls))
    for key, values in where.lists.items():
        named = either(places.title_of(key, each, rules.places.subjects) for each in values)
        yield (
            joined(" ", [PLACE_NAMES[key], named])
            if key in ("cq_zone", "prefix") or len(values) > _MOST_NAMED
            else named
        )
    yield from (words[said] for name, words in _YES_OR_NO.items() if (said := getattr(where, name, None)) is not None)
    if isinstance(where, Selector):
        yield from _entries_in_words(where, rules)


def _entries_in_words(when: Selector, rules: Rules) -> Iterator[Text]:
    lists: list[list[Text] | list[str]] = [
        [*map(rules.category_title, when.categories or ())],
        [KIND_NAMES[each] for each in when.kinds or ()],
        [TRANSMITTER_NAMES[each] for each in when.transmitters or ()],
        [POWER_NAMES[each] for each in when.power or ()],
        list(when.overlays or ()),
        list(when.local_districts or ()),
    ]
    yield from map(either, filter(None, lists))
    if when.max_age:
        yield Text("age up to {n}", "возраст до {n} включительно").fill(n=when.max_age)
    if when.licence:
        yield Text("licence category {n}", "категория радиостанции {n}").fill(n=when.licence)
    yield from _values(Text("{name} {values} sent", "в переданном номере {name} {values}"), when.sends or {}, rules)
    yield from (_BUT.fill(what=commas(stations_in_words(each, rules))) for each in when.unless)


def qsos_in_words(qsos: Qsos, rules: Rules) -> Iterator[Text]:
    """A phrase for each condition."""
    yield from map(mode_name, qsos.modes or ())
    yield from map(band_words, qsos.bands or ())
    if qsos.tours:
        yield Text("tour {n}", "тур {n}").fill(n=either(map(str, qsos.tours)))
    yield from _values(Text("{name} {values} sent", "в переданном номере {name} {values}"), qsos.sent, rules)
    yield from _values(Text("{name} {values} received", "в принятом номере {name} {values}"), qsos.received, rules)
    sides = (
        (qsos.entrant, Text("entrant: {what}", "участник: {what}")),
        (qsos.worked, Text("other station: {what}", "корреспондент: {what}")),
    )
    yield from (words.fill(what=commas(stations_in_words(where, rules))) for where, words in sides if where)
    relations = (
        (qsos.same, Text("the same {name}", "{name} совпадает")),
        (qsos.different, Text("another {name}", "{name} не совпадает")),
    )
    yield from (words.fill(name=relation_title(key, rules)) for keys, words in relations for key in keys)
    yield from (_BUT.fill(what=commas(qsos_in_words(each, rules))) for each in qsos.unless)


def relation_title(key: str, rules: Rules) -> Text:
    return field_title(rules, key) if any(each.key == key for each in rules.exchange) else PLACE_NAMES[key]


def _values(words: Text, wanted: dict[str, tuple[str, ...]], rules: Rules) -> Iterator[Text]:
    for key, values in wanted.items():
        which = Text("(any)", "(любое значение)") if "*" in values else either(values)
        yield words.fill(name=field_title(rules, key), values=which)
