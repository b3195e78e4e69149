"""The controls for the language of conditions, the same wherever a rule picks stations or QSOs."""

from collections.abc import Iterable
from dataclasses import replace

from qsojudge_domain import places
from qsojudge_domain.entries import ASSISTED_NAMES, KIND_NAMES, POWER_NAMES, TRANSMITTER_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import PLACE_KEYS
from qsojudge_domain.rules.words import relation_title
from qsojudge_domain.text import Text
from qsojudge_gateway.site.forms import options
from qsojudge_gateway.site.forms.controls import Choice, Control, Ticks, Words
from qsojudge_gateway.site.forms.options import ANY, YES_OR_NO

# fmt: off

_AS_LISTED = Text("As the country file names them, parted by commas.", "Как в файле стран, по-английски, через запятую.")


def rare(controls: Iterable[Control], under: str = "") -> list[Control]:
    return [replace(each, path=under + each.path, rare=True) for each in controls]


def _of(en: str, ru: str, controls: Iterable[Control], under: str) -> list[Control]:
    return rare((replace(each, en=f"{en}. {each.en}", ru=f"{ru}. {each.ru}") for each in controls), under)


def _abroad() -> list[Control]:
    return [
        Words("countries", "Countries", "Страны", phrases=True, hint=_AS_LISTED),
        Words("entities", "Entities", "Территории", phrases=True, hint=_AS_LISTED),
        Ticks("continents", "Continents", "Континенты", places.CONTINENT_NAMES),
    ]


def _where(rules: Rules) -> list[Control]:
    return [
        options.some_subjects(rules, "subjects"),
        *_abroad(),
        Words("cq_zones", "CQ zones", "Зоны CQ"),
        Words("prefixes", "Prefixes", "Префиксы"),
        Words("calls", "Calls", "Позывные", phrases=True),
        Choice("foreign", "Foreign", "Иностранная станция", YES_OR_NO),
        Choice("at_sea", "At sea", "В море", YES_OR_NO),
    ]


def on_class() -> list[Control]:
    """What an entry's header says."""
    return rare([
        Ticks("kinds", "Only such stations", "Только такой состав", KIND_NAMES),
        Ticks("transmitters", "Only with so many transmitters", "Только с таким числом передатчиков", TRANSMITTER_NAMES),
        Ticks("power", "Only with this power", "Только с такой мощностью", POWER_NAMES),
        Choice("assisted", "Spotting assistance", "Использование кластера", {**ANY, **ASSISTED_NAMES}),
        Words("overlays", "Only these overlays", "Только эти подгруппы"),
    ], "when.")


def on_place() -> list[Control]:
    """Where an entry is, beyond Russia's subjects."""
    return rare([*_abroad(), Words("local_districts", "Districts of a subject, such as MO-01", "Районы субъекта, например МО-01")], "when.")


def some_tours(rules: Rules) -> Ticks:
    tours = {each.tour: Text("tour {n}", "тур {n}").fill(n=each.tour) for each in rules.periods}
    return Ticks("tours", "Only these tours", "Только эти туры", tours if len(tours) > 1 else {})


def on_qsos(rules: Rules, under: str = "", *, plain: tuple[str, ...] = ()) -> list[Control]:
    """Those whose paths begin with one of `plain` are not folded away."""
    relations = {key: relation_title(key, rules) for key in (*PLACE_KEYS, *options.telling_fields(rules))}
    found = rare([
        options.some_modes(rules),
        options.some_bands(rules),
        some_tours(rules),
        *options.exchange_values(rules, "received", "Only if the {} received is one of", "Только если принято: {}"),
        *options.exchange_values(rules, "sent", "Only if the {} sent in the QSO is one of", "Только если передано: {}"),
        Ticks("same", "The two stations agree in", "У двух станций совпадает", relations),
        Ticks("different", "The two stations differ in", "У двух станций не совпадает", relations),
        *_of("Other station", "Корреспондент", _where(rules), "worked."),
        *_of("Entrant", "Участник", _abroad(), "entrant."),
    ], under)
    return [replace(each, rare=not each.path.startswith(plain)) for each in found]
