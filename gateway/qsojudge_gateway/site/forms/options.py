"""What the forms offer to choose from, in words, and the controls that several forms share."""

from collections.abc import Callable, Iterable
from itertools import count

from qsojudge_domain import places
from qsojudge_domain.bands import mode_name
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.base import PER_UNITS
from qsojudge_domain.rules.words import field_title, per_unit
from qsojudge_domain.ruling_words import band_words
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import VERDICT_NAMES, Verdict
from qsojudge_gateway.site.forms.controls import Control, Line, Options, Row, Ticks, Words
from qsojudge_gateway.site.rule_terms import category_titles, standing_titles

ANY: Options = {None: Text("any", "не важно")}
YES_OR_NO: Options = {**ANY, True: Text("yes", "да"), False: Text("no", "нет")}
CLAUSE = Line("clause", "Clause of the regulation", "Пункт регламента")


def modes(among: Iterable[str]) -> Options:
    return {each: mode_name(each) for each in among}


def bands(among: Iterable[str]) -> Options:
    return {each: band_words(each) for each in among}


def some_modes(rules: Rules) -> Ticks:
    return Ticks("modes", "Only these modes", "Только эти виды работы", modes(rules.modes))


def some_bands(rules: Rules) -> Ticks:
    return Ticks("bands", "Only these bands", "Только эти диапазоны", bands(rules.bands))


def some_categories(rules: Rules) -> Ticks:
    # The one category of a file that lists none has no name that its organiser knows.
    options = category_titles(rules) if "categories" in rules.model_fields_set else {}
    return Ticks("when.categories", "Only these categories", "Только эти зачётные группы", options)


def some_districts(rules: Rules, path: str = "when.districts") -> Ticks:
    found = dict.fromkeys(each.district for each in places.subjects(rules.places.subjects).by_code.values())
    options = {each: places.DISTRICT_NAMES.get(each) or Text(each, each) for each in found if each}
    return Ticks(path, "Federal districts", "Федеральные округа", options)


def some_subjects(rules: Rules, path: str = "when.subjects") -> Ticks:
    found = sorted(places.subjects(rules.places.subjects).by_code.values(), key=lambda each: each.name)
    return Ticks(path, "Subjects", "Субъекты РФ", {each.code: each.title for each in found})


def telling_fields(rules: Rules) -> list[str]:
    """The fields of the exchange that tell one kind of station from another."""
    return [each.key for each in rules.exchange if each.type not in ("rst", "serial")]


def units(rules: Rules) -> Options:
    """What something may begin anew for."""
    return {each: per_unit(each, rules) for each in (*PER_UNITS, *telling_fields(rules))}


def anew(
    rules: Rules,
    en: str = "Anew; if none is ticked, once in the contest",
    ru: str = "Заново; без отметок — один раз за соревнование",
) -> Ticks:
    return Ticks("per", en, ru, units(rules))


def exchange_values(rules: Rules, path: str, en: str, ru: str) -> list[Control]:
    titles = {key: field_title(rules, key) for key in telling_fields(rules)}
    return [Words(f"{path}.{key}", en.format(title.en), ru.format(title.ru)) for key, title in titles.items()]


def verdicts(among: Iterable[Verdict]) -> Options:
    return {each.value: VERDICT_NAMES[each] for each in among}


def tables(rules: Rules) -> Options:
    """The standings, each followed by its zones' tables."""
    found = {}
    for each, title in zip(rules.standings, standing_titles(rules), strict=True):
        found[each.id] = title
        for zone in rules.zones if each.split == "zone" else ():
            found[f"{each.id}/{zone.id}"] = Text("{of}: {zone}", "{of}: {zone}").fill(of=each.title, zone=zone.title)
    return found


def titled(row: Row) -> Text | None:
    title = row.get("title")
    return Text(**title) if isinstance(title, dict) else Text(title, title) if title else None


def coded(row: Row) -> Text | None:
    return Text(row["id"], row["id"]) if "id" in row else None


def numbered(prefix: str) -> Callable[[Row, list[Row], list[Row]], Row]:
    def identify(row: Row, earlier: list[Row], old: list[Row]) -> Row:
        taken = {each["id"] for each in (*earlier, *old)}
        return row if "id" in row else {"id": next(new for n in count(1) if (new := f"{prefix}{n}") not in taken)} | row

    return identify
