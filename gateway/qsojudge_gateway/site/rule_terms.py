"""The rules' own terms in words, for the plain summary and the forms."""

from collections import Counter

from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.words import field_title
from qsojudge_domain.text import Text, aside, cited, joined

COUNTED = {
    "subject": Text("each subject", "каждый субъект РФ"),
    "country": Text("each country", "каждую страну"),
    "foreign_country": Text("each foreign country", "каждую зарубежную страну"),
    "station": Text("each station", "каждую станцию"),
    "district": Text("each federal district", "каждый федеральный округ"),
    "entity": Text("each entity of the country list", "каждую территорию по списку стран"),
    "continent": Text("each continent", "каждый континент"),
    "cq_zone": Text("each CQ zone, by the call", "каждую зону CQ, по позывному"),
    "prefix": Text("each prefix", "каждый префикс"),
    "square": Text("each big square", "каждый большой квадрат"),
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
    "local_district": Text("by district of a subject", "по районам субъекта"),
    "entity": Text("by entity", "по территориям"),
    "continent": Text("by continent", "по континентам"),
    "category": Text("by category", "по зачётным группам"),
    "band": Text("by band", "по диапазонам"),
    "tour": Text("by tour", "по турам"),
}
TEAMS = {
    "subject": Text("subjects", "субъектов РФ"),
    "local_district": Text("a subject's districts", "районов субъекта"),
    "district": Text("federal districts", "федеральных округов"),
    "country": Text("countries", "стран"),
    "club": Text("clubs", "клубов"),
}
SIGNALS = {
    "one": Text("the station has one signal", "у станции один сигнал"),
    "each_transmitter": Text("each transmitter counts apart", "каждый передатчик считается отдельно"),
    "and_multipliers": Text(
        "a second signal may work new multipliers on another band, and stays as long",
        "второй сигнал может работать на другом диапазоне только с новыми множителями и остаётся там столько же",
    ),
}
OWN = {
    True: Text("counts if it is worked", "считается, если с ним есть связь"),
    False: Text("does not count", "не считается"),
    "always": Text("always counts", "считается всегда"),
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


def each_value(rules: Rules, key: str) -> Text:
    words = Text("each new {name} received", "каждое новое принятое значение «{name}»")
    field = rules.field(key)
    if field.type == "locator":
        size = Text("large", "большой") if field.length == 4 else Text("small", "малый")
        return Text("each {size} square of the locator", "каждый {size} квадрат QTH-локатора").fill(size=size)
    return words.fill(name=field_title(rules, key))


def standing_titles(rules: Rules) -> list[Text]:
    return [joined("", [each.title, aside(SPLIT[kind] for kind in each.splits)]) for each in rules.standings]


def category_titles(rules: Rules) -> dict[str, Text]:
    """The label that logs use is added only where two categories would read the same."""
    titles = {each.id: each.in_words() for each in rules.categories}
    times = Counter(titles.values())
    return {key: joined("", [title, aside([key] if times[title] > 1 else [])]) for key, title in titles.items()}
