"""The rules' own terms in words, for the plain summary and the forms."""

from collections import Counter
from collections.abc import Iterable

from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Text, cited, joined
from qsojudge_gateway.site.words import WORDS

PER = {
    "tour": Text("in each tour", "в каждом туре"),
    "band": Text("on each band", "на каждом диапазоне"),
    "mode": Text("in each mode", "каждым видом работы"),
}
COUNTED = {
    "subject": Text("each subject", "каждый субъект РФ"),
    "country": Text("each country", "каждую страну"),
    "foreign_country": Text("each foreign country", "каждую зарубежную страну"),
    "station": Text("each station", "каждую станцию"),
}
PAYER = {
    "both": Text("for both stations", "у обоих корреспондентов"),
    "receiver": Text("only for whoever made it", "только у того, кто ошибся"),
}
ROUNDING = {
    "up": Text("up", "вверх"),
    "down": Text("down", "вниз"),
    "half_up": Text("to the nearest", "до ближайшего целого"),
}
SPLIT = {
    "subject": Text("by subject", "по субъектам"),
    "district": Text("by federal district", "по федеральным округам"),
    "zone": Text("by zone", "по зонам"),
    "country": Text("by country", "по странам"),
}
TIES = {
    "confirmed_share": Text("the share of confirmed QSOs", "доля подтверждённых связей"),
    "credited_qsos": Text("the number of credited QSOs", "число засчитанных связей"),
    "multiplier": Text("the multiplier", "множитель"),
}
HEADER = {
    "names": Text("operators' names", "ФИО участников"),
    "names_in_russian": Text("operators' names in Russian", "ФИО участников по-русски"),
    "birth_year": Text("years of birth", "год рождения"),
    "birth_date": Text("dates of birth", "дату рождения"),
    "rank": Text("sports ranks", "спортивный разряд"),
    "location": Text("the subject (LOCATION)", "субъект РФ"),
    "locator": Text("the locator", "QTH-локатор"),
    "email": Text("an e-mail address", "электронную почту"),
    "club": Text("the club", "клуб"),
    "coach": Text("the coach", "тренера"),
}
OWED = {
    "log_owed": Text("Leaders must send their log early", "Претенденты на высокие места присылают отчёт раньше"),
    "screenshot_owed": Text(
        "Leaders must send a screenshot of their location",
        "Претенденты на высокие места присылают скриншот местоположения",
    ),
    "recording_owed": Text("Leaders must send a recording", "Претенденты на высокие места присылают аудиозапись"),
}
NOTHING = Text("", "")


def say(en: str, ru: str, clause: str = "", **values: object) -> Text:
    """A sentence."""
    text = Text(en, ru).fill(**values)
    return Text(f"{text.en}{cited(clause, 'en')}.", f"{text.ru}{cited(clause, 'ru')}.")


def commas(items: Iterable[Text | str]) -> Text:
    return joined(", ", [each if isinstance(each, Text) else Text(each, each) for each in items])


def aside(items: Iterable[Text | str]) -> Text:
    found = commas(items)
    return Text(f" ({found.en})", f" ({found.ru})") if found.en else NOTHING


def per(units: Iterable[str]) -> Text:
    return commas(PER[each] for each in units) if units else Text("in the contest", "за соревнование")


def field_title(rules: Rules, key: str) -> Text:
    """With its place in the exchange, if another field has the same type."""
    field = rules.field(key)
    twins = sum(each.type == field.type for each in rules.exchange) > 1
    place = Text("part {n}", "часть {n}").fill(n=rules.exchange.index(field) + 1)
    return joined("", [WORDS["field"][field.type], aside([place] if twins else [])])


def each_value(rules: Rules, key: str) -> Text:
    words = Text("each new {name} received", "каждое новое принятое значение «{name}»")
    field = rules.field(key)
    if field.type == "locator":
        size = Text("large", "большой") if field.length == 4 else Text("small", "малый")
        return Text("each {size} square of the locator", "каждый {size} квадрат QTH-локатора").fill(size=size)
    return words.fill(name=field_title(rules, key))


def standing_titles(rules: Rules) -> list[Text]:
    return [joined("", [each.title, aside([SPLIT[each.split]] if each.split else [])]) for each in rules.standings]


def category_titles(rules: Rules) -> dict[str, Text]:
    """The label that logs use is added only where two categories would read the same."""
    titles = {each.id: each.in_words() for each in rules.categories}
    times = Counter(titles.values())
    return {key: joined("", [title, aside([key] if times[title] > 1 else [])]) for key, title in titles.items()}
