"""Points, multipliers and penalties, in plain words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain import places
from qsojudge_domain.rules import Rules, words
from qsojudge_domain.rules.scoring import Counted, Distance, PointsTerm
from qsojudge_domain.text import Text, aside, commas, joined
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.plain_rules.phrases import as_number, for_qsos
from qsojudge_gateway.site.rule_terms import NOTHING, say


def _counted(rule: Counted, rules: Rules) -> Text:
    what = terms.each_value(rules, rule.field) if rule.field else terms.COUNTED[rule.of]
    own = {
        True: NOTHING,
        False: Text(", but for one's own", ", кроме своего"),
        "always": Text(", one's own always", ", свой — всегда"),
    }
    listed = (
        [words.either(places.title_of(rule.of, each, rules.places.subjects) for each in rule.values)]
        if rule.values
        else []
    )
    return Text("{what}{which}{own}, once {per}", "{what}{which}{own}, один раз {per}").fill(
        what=what,
        which=aside([*listed, *words.qsos_in_words(rule, rules)]),
        own=own[rule.own],
        per=words.per_in_words(rule.per, rules),
    )


def _overlap(one: PointsTerm, other: PointsTerm) -> bool:
    """Whether some QSO may meet both."""
    lists: list[tuple[Iterable[object] | None, ...]] = [
        (one.modes, other.modes),
        (one.bands, other.bands),
        (one.tours, other.tours),
    ]
    lists += [(values, other.received.get(key)) for key, values in one.received.items()]
    lists += [(values, other.sent.get(key)) for key, values in one.sent.items()]
    opposed = {*one.same} & {*other.different} or {*one.different} & {*other.same}
    return not (one.otherwise or opposed) and all(
        first is None or second is None or set(first) & set(second) for first, second in lists
    )


def _distance(rule: Distance, rules: Rules) -> Text:
    per = Text("{km} km, rounded {how}", "каждые {km} км с округлением {how}").fill(
        km=as_number(rule.km_per_point), how=terms.ROUNDING[rule.rounding]
    )
    more = (
        (Text(", plus {n}", ", плюс {n}"), rule.plus),
        (Text(", and at least {n}", ", но не меньше {n}"), rule.least),
        (Text(", times {n}", ", всё умножается на {n}"), rule.times if rule.times > 1 else 0),
        (
            Text(
                "; it is taken between the locators in the logs' headers",
                "; оно берётся по локаторам из заголовков отчётов",
            ),
            rules.needs_header_locators,
        ),
    )
    return say(
        "Distance{on} gives a point for each {per}{more}", "За расстояние{on} — одно очко за {per}{more}",
        rule.clause, on=for_qsos(rule, rules), more=joined("", [text.fill(n=n) for text, n in more if n]),
        per=per if rule.measure == "km" else Text("ring of big squares around one's own", "каждое кольцо больших квадратов вокруг своего"),
    )  # fmt: skip


def _countries(rules: Rules) -> Iterator[Text]:
    own = rules.places
    if own.wae:
        yield say("Entities are those of the DXCC and WAE lists", "Территории определяются по спискам DXCC и WAE")
    for each in own.added:
        yield say(
            "Calls that begin with {prefixes} are of an entity of their own: {name}, {continent}",
            "Позывные на {prefixes} относятся к отдельной территории: {name}, {continent}",
            prefixes=commas(each.prefixes), name=places.country_title(each.name), continent=places.CONTINENT_NAMES[each.continent],
        )  # fmt: skip
    for name, members in own.groups.items():
        yield say(
            "The country {name} includes: {members}", "Страна «{name}» включает: {members}",
            name=places.country_title(name), members=commas(map(places.country_title, members)),
        )  # fmt: skip
    if own.countries:
        yield say("Countries are told by the organiser's own file", "Страны определяются по справочнику организатора")


def score_in_words(rules: Rules) -> Iterator[Text]:
    for number, term in enumerate(rules.points):
        when = for_qsos(term, rules)
        further = any(_overlap(term, earlier) for earlier in rules.points[:number])
        what = Text("Further points", "Дополнительных очков") if further else Text("Points", "Очков")
        qso = Text("any other QSO", "любую другую связь") if term.otherwise else Text("a QSO", "связь")
        yield say(
            "{what} for {qso}{when}: {n}",
            "{what} за {qso}{when}: {n}",
            term.clause,
            what=what,
            qso=qso,
            when=when,
            n=term.value,
        )
    for table in rules.points_tables:
        yield say(
            "Points for a QSO{when} go by the {sent} sent and the {received} received, for received {columns}. {rows}",
            "Очки за связь{when} зависят от переданного ({sent}) и принятого ({received}) значения; для принятых {columns}. {rows}",
            table.clause, when=for_qsos(table, rules), columns=commas(table.columns),
            sent=words.field_title(rules, table.sent_field), received=words.field_title(rules, table.received_field),
            rows=commas((Text("Sent {n}: {row}", "Передано {n}: {row}").fill(n=n, row=commas(map(str, row)))
                         for n, row in table.rows.items()), ". "),
        )  # fmt: skip
    yield from (_distance(each, rules) for each in rules.distance)
    for bonus in rules.bonuses:
        yield say(
            "Bonus points: {n} for {what}",
            "Дополнительных очков: {n} за {what}",
            bonus.clause,
            n=bonus.points,
            what=_counted(bonus, rules),
        )
    for multiplier in rules.multipliers:
        yield say(
            "Multiplier: one for {what}",
            "Множитель: одно очко за {what}",
            multiplier.clause,
            what=_counted(multiplier, rules),
        )
    if rules.multipliers:
        yield say(
            "The score is the sum of the QSOs' points times the multiplier",
            "Результат — сумма очков за связи, умноженная на множитель",
        )
    else:
        yield say("The score is the sum of these points", "Результат — сумма этих очков")
    yield from _countries(rules)
    if heard := rules.listeners:
        yield say(
            "A listener's points: {both} for hearing both sides of a QSO, {one} for one side",
            "Очки радионаблюдателя: {both} за двустороннее радионаблюдение, {one} за одностороннее",
            heard.clause, both=heard.both_points, one=heard.one_points,
        )  # fmt: skip
