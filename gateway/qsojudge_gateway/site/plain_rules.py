"""A rules file in plain words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain import places
from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.bands import mode_name
from qsojudge_domain.entries import POWER_NAMES, TRANSMITTER_NAMES
from qsojudge_domain.rules import Rules, words
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.conditions import Qsos
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.limits import BandChanges, BandStay, TimeOnAir
from qsojudge_domain.rules.scoring import Counted, Distance, IncompleteOperators, PointsTerm, TimesPoints
from qsojudge_domain.rules.standings import Standing
from qsojudge_domain.ruling_words import band_words, duration
from qsojudge_domain.text import Text, aside, commas, joined
from qsojudge_domain.times import moment_in_words
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.rule_terms import NOTHING, say

_ON_A_BAND: dict[tuple[str, ...], Text] = {
    ("band",): Text(" on the same band", " на том же диапазоне"),
    (): Text(" on any band", " на любом диапазоне"),
}


def in_plain_words(rules: Rules) -> list[tuple[Text, list[Text]]]:
    sections = (
        (Text("On the air", "Работа в эфире"), _on_the_air(rules)),
        (Text("Score", "Подсчёт очков"), _score(rules)),
        (Text("Checking", "Проверка"), _checking(rules)),
        (Text("Who takes part, and what to send", "Допуск и отчёт"), _entering(rules)),
        (Text("Standings and awards", "Зачёты и награды"), _standings(rules)),
    )
    return [(heading, found) for heading, sentences in sections if (found := list(sentences))]


def _number(value: float) -> Text:
    digits = f"{value:.3f}".rstrip("0").rstrip(".")
    return Text(digits, digits.replace(".", ","))


def _whose(when: Selector, rules: Rules) -> Text:
    return aside(words.stations_in_words(when, rules))


def _which(qsos: Qsos, rules: Rules) -> Text:
    return aside(words.qsos_in_words(qsos, rules))


def _segments(segments: Iterable[Segment]) -> Text:
    ends = ((joined("–", [*map(_number, dict.fromkeys((each.low, each.high)))]), each.modes) for each in segments)
    return commas(joined("", [khz, aside(map(mode_name, modes or ()))]) for khz, modes in ends)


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


def _field(field: ExchangeField, rules: Rules) -> Text:
    kinds = words.either(
        [words.field_title(rules, field.key), *([words.FIELD_NAMES[field.or_type]] if field.or_type else [])]
    )
    return joined("", [kinds, aside([Text("only some send it", "передают не все")] * field.optional)])


def _time_on_air(rule: TimeOnAir) -> Text:
    breaks = Text("; only the first {n} count as such", "; учитываются только первые: {n}").fill(n=rule.most_breaks)
    return Text(
        "the first {most} of operating (a break is {least} or more{breaks})",
        "первые {most} работы (перерыв — пауза от {least}{breaks})",
    ).fill(
        most=duration(rule.most),
        least=duration(rule.least_break),
        breaks=NOTHING if rule.most_breaks is None else breaks,
    )


def _limits(rules: Rules) -> Iterator[Text]:
    for rule in rules.all_limits:
        whose = _whose(rule.when, rules)
        if isinstance(rule, BandChanges):
            per = joined("", [Text(" ", " "), words.per_in_words(rule.per, rules)]) if rule.per else NOTHING
            yield say(
                "Band changes allowed{per}{whose}: {n}", "Допустимое число переходов с диапазона на диапазон{per}{whose}: {n}",
                rule.clause, n=rule.most, per=per, whose=whose,
            )  # fmt: skip
        elif isinstance(rule, BandStay):
            yield say(
                "A signal stays {least} on a band from its first QSO there{whose}; {signals}",
                "Сигнал остаётся на диапазоне не меньше {least} после первой связи на нём{whose}; {signals}",
                rule.clause, least=duration(rule.least), whose=whose, signals=terms.SIGNALS[rule.signals],
            )  # fmt: skip
        else:
            yield say(
                "What counts{whose} is {time}",
                "В зачёт{whose} идут {time}",
                rule.clause,
                whose=whose,
                time=_time_on_air(rule),
            )
    for each in rules.serials:
        yield say(
            "Serials begin anew {per}{whose}", "Нумерация связей начинается заново {per}{whose}",
            per=words.per_in_words(each.per, rules), whose=_whose(each.when, rules),
        )  # fmt: skip


def _distance(rule: Distance, rules: Rules) -> Text:
    per = Text("{km} km, rounded {how}", "каждые {km} км с округлением {how}").fill(
        km=_number(rule.km_per_point), how=terms.ROUNDING[rule.rounding]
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
        rule.clause, on=_which(rule, rules), more=joined("", [text.fill(n=n) for text, n in more if n]),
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


def _on_the_air(rules: Rules) -> Iterator[Text]:
    yield say(
        "Bands: {bands}. Modes: {modes}",
        "Диапазоны: {bands}. Виды работы: {modes}",
        bands=commas(map(band_words, rules.bands)),
        modes=commas(map(mode_name, rules.modes)),
    )
    yield say(
        "The exchange: {fields}",
        "Контрольный номер: {fields}",
        fields=commas(_field(each, rules) for each in rules.exchange),
    )
    if rules.repeats.once_per != "unlimited":
        yield say(
            "A station counts once {per}",
            "Связь с одной станцией засчитывается один раз {per}",
            per=words.per_in_words(rules.repeats.once_per, rules),
        )
    if (repeats := rules.repeats).any_affix:
        yield say(
            "A call with an added prefix or suffix is no new station",
            "Позывной с добавленной дробью не считается новой станцией",
        )
    if repeats.least_interval:
        apart = Text(", counted apart {per}", "; интервал считается отдельно {per}").fill(
            per=words.per_in_words(repeats.interval_per, rules)
        )
        between = Text(
            ", or {n} QSO(s) with other stations between", " или после связей с другими станциями: не меньше {n}"
        )
        yield say(
            "A repeat{where} needs a gap of {n} min{between}{apart}", "Повтор{where} — не раньше чем через {n} мин{between}{apart}",
            n=repeats.least_interval, between=between.fill(n=repeats.or_qsos_between) if repeats.or_qsos_between else NOTHING,
            where=_ON_A_BAND.get(repeats.interval_per, NOTHING), apart=NOTHING if repeats.interval_per in _ON_A_BAND else apart,
        )  # fmt: skip
    yield from _limits(rules)
    if rules.frequencies.allowed:
        yield say(
            "Allowed frequencies: {khz} kHz", "Разрешённые частоты: {khz} кГц", khz=_segments(rules.frequencies.allowed)
        )
    if rules.frequencies.forbidden:
        yield say(
            "Forbidden frequencies: {khz} kHz",
            "Запрещённые частоты: {khz} кГц",
            khz=_segments(rules.frequencies.forbidden),
        )
    if barred := rules.checking.barred_suffixes:
        yield say(
            "QSOs with {calls} stations do not count",
            "Связи со станциями {calls} не засчитываются",
            calls=commas(f"/{each}" for each in barred),
        )


def _score(rules: Rules) -> Iterator[Text]:
    for number, term in enumerate(rules.points):
        when = _which(term, rules)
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
            table.clause, when=_which(table, rules), columns=commas(table.columns),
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


def _cross_check(rules: Rules) -> Iterator[Text]:
    checking = rules.checking
    if not checking.cross_check:
        yield say("Logs are not compared: each is scored alone", "Отчёты не сверяются: каждый считается сам по себе")
        return
    if not checking.compare_modes:
        yield say("The two logs' modes may differ", "Вид работы в двух отчётах может различаться")
    for share in checking.shares:
        yield say(
            "A QSO keeps {n}% of its points if it is marked: {which}", "За связь с пометкой «{which}» начисляется {n}% очков",
            share.clause, n=share.percent, which=commas(VERDICT_NAMES[each] for each in share.verdicts),
        )  # fmt: skip
    yield say(
        "The two logs' times may differ by {n} min at most",
        "Время связи в двух отчётах может расходиться не больше чем на {n} мин",
        n=checking.tolerance,
    )
    yield say(
        "An error in a call voids the QSO {who}",
        "При ошибке в позывном связь снимается {who}",
        who=terms.PAYER[checking.busted_call],
    )
    if checking.busted_exchange_points:
        yield say(
            "Points for a QSO with a miscopied exchange: {n}",
            "Очков за связь с ошибкой в номере: {n}",
            n=checking.busted_exchange_points,
        )
    else:
        yield say(
            "An error in an exchange voids the QSO {who}",
            "При ошибке в номере связь снимается {who}",
            who=terms.PAYER[checking.busted_exchange],
        )
    if credit := checking.no_log_credit:
        known = Text(" if it stands in {n} logs or more", ", если отчётов с её позывным не меньше {n}")
        worth = aside([Text("points: {n}", "очков: {n}").fill(n=credit.points)] if credit.points is not None else [])
        yield say(
            "A QSO with a station that sent no log counts{worth}{known}", "Связь со станцией без отчёта засчитывается{worth}{known}",
            worth=worth, known=known.fill(n=credit.least_logs) if credit.least_logs > 1 else NOTHING,
        )  # fmt: skip
    elif not any("no_log" in each.verdicts for each in checking.shares):
        yield say(
            "A QSO with a station that sent no log does not count",
            "Связь со станцией, не приславшей отчёт, не засчитывается",
        )


def _checking(rules: Rules) -> Iterator[Text]:
    yield from _cross_check(rules)
    for penalty in rules.penalties:
        if isinstance(penalty, IncompleteOperators):
            yield say(
                "{n}% is taken off if an operator's full name or year of birth is missing",
                "Если не указаны ФИО или год рождения участника, результат уменьшается на {n}%",
                penalty.clause, n=penalty.percent,
            )  # fmt: skip
        elif isinstance(penalty, TimesPoints):
            yield say(
                "Before multiplying, {n} × a QSO's points are taken off{whose} if it is marked: {which}",
                "До умножения вычитается{whose} {n} × очки за каждую связь с пометкой: {which}",
                penalty.clause, n=penalty.times, whose=_whose(penalty.when, rules),
                which=commas(VERDICT_NAMES[each] for each in penalty.verdicts),
            )  # fmt: skip
        else:
            which = commas(VERDICT_NAMES[each] for each in penalty.verdicts)
            yield say(
                "A penalty of {n} for each line marked: {which}",
                "Штраф {n} за каждую строку с пометкой: {which}",
                penalty.clause,
                n=penalty.points,
                which=which,
            )
    for removal in rules.removals:
        share = (
            Text("{n}% or more", "{n}% и более") if removal.inclusive else Text("more than {n}%", "более {n}%")
        ).fill(n=removal.percent)
        what = (
            Text("of its QSOs are voided", "снятых связей")
            if removal.kind == "removed_qsos"
            else Text("of its serials are skipped or repeated", "пропущенных или повторённых номеров")
        )
        yield say(
            "An entry is removed if {share} {what}",
            "Участник снимается с зачёта, если у него {share} {what}",
            removal.clause,
            share=share,
            what=what,
        )


def _entering(rules: Rules) -> Iterator[Text]:
    if len(rules.categories) > 1:
        names = joined("; ", list(terms.category_titles(rules).values()))
        yield say("Categories: {names}", "Зачётные группы: {names}", names=names)
    for category in (each for each in rules.categories if not each.qsos.is_any):
        yield say(
            "In “{name}”, only some QSOs count{which}",
            "В группе «{name}» учитываются не все связи{which}",
            name=category.in_words(),
            which=_which(category.qsos, rules),
        )
    if rules.entry_per_band:
        yield say("Each band is an entry of its own", "На каждом диапазоне станция выступает отдельно")
    elif rules.most_single_bands > 1:
        yield say(
            "A station may enter on up to {n} single bands",
            "Станция может выступать на нескольких диапазонах по отдельности: не больше {n}",
            n=rules.most_single_bands,
        )
    assumed = [POWER_NAMES[each] for each in filter(None, [rules.assumed.power])]
    if assumed := assumed + [TRANSMITTER_NAMES[each] for each in filter(None, [rules.assumed.transmitters])]:
        yield say(
            "Where a header does not say: {what}",
            "Если в заголовке не указано, принимается: {what}",
            what=commas(assumed),
        )
    for rule in rules.eligibility:
        limits = (
            (Text("age from {n}", "возраст от {n}"), rule.min_age),
            (Text("age up to {n}", "возраст до {n} включительно"), rule.max_age),
            (Text("power up to {n} W", "мощность до {n} Вт"), rule.max_watts),
            (Text("a station in the contest's area", "станция на территории, указанной в регламенте"), rule.place),
            (Text("{n} or more credited QSOs{which}", "засчитанных связей{which} не меньше {n}"), rule.least_qsos),
        )
        yield say(
            "To be ranked{whose}: {limits}",
            "Условия допуска к зачёту{whose}: {limits}",
            rule.clause,
            whose=_whose(rule.when, rules),
            limits=commas(
                text.fill(n=_number(n) if isinstance(n, float | int) else n, which=_which(rule.qsos, rules))
                for text, n in limits
                if n
            ),
        )
    for demand in rules.header:
        yield say(
            "The log's header must give {items}",
            "В заголовке отчёта нужно указать {items}",
            demand.clause,
            items=commas(terms.HEADER[each] for each in demand.items),
        )
    for flag in rules.flags:
        if flag.kind in terms.OWED:
            due = rules.due(getattr(flag, "by", None))
            by = Text(", by {due}", ", до {due}").fill(due=moment_in_words(due)) if due else NOTHING
            yield say("{what}{by}", "{what}{by}", flag.clause, what=terms.OWED[flag.kind], by=by)


def _what_scores(rule: Standing, rules: Rules) -> Iterator[Text]:
    if not rule.qsos.is_any:
        yield Text("only some QSOs{which}", "не все связи{which}").fill(which=_which(rule.qsos, rules))
    if rule.operating_time:
        yield _time_on_air(rule.operating_time)
    if rule.best_tours:
        yield Text("the best {n} tour(s)", "лучшие туры: {n}").fill(n=rule.best_tours)


def _standings(rules: Rules) -> Iterator[Text]:
    names = terms.standing_titles(rules)
    yield say(
        "Standings: {names}",
        "Зачёты: {names}",
        names=joined("; ", list(dict.fromkeys([*names, *(each.title for each in rules.teams)]))),
    )
    for each in rules.standings:
        if what := list(_what_scores(each, rules)):
            yield say(
                "“{name}” counts {what}",
                "В зачёте «{name}» учитываются {what}",
                each.clause,
                name=each.title,
                what=commas(what),
            )
    for team in (each for each in rules.teams if each.by != "subject"):
        yield say(
            "“{name}” is for teams of {by}",
            "В зачёте «{name}» выступают команды {by}",
            team.clause,
            name=team.title,
            by=terms.TEAMS[team.by],
        )
    if not rules.ranking.gaps:
        yield say(
            "Equal scores share a place, and no place is skipped",
            "При равенстве место делится, а следующее не пропускается",
        )
    if rules.ranking.least_entries > 1:
        yield say(
            "Places are given in a standing of {n} or more",
            "Места определяются, если участников в зачёте не меньше {n}",
            rules.ranking.clause,
            n=rules.ranking.least_entries,
        )
    if rules.ranking.tie_break:
        yield say(
            "Between equal scores, what decides is {what}",
            "При равенстве результатов решает {what}",
            what=commas(terms.TIES[each] for each in rules.ranking.tie_break),
        )
    if kinds := list(dict.fromkeys(AWARD_NAMES[each.kind] for each in rules.awards)):
        yield say("Awards: {kinds}", "Награды: {kinds}", kinds=commas(kinds))
