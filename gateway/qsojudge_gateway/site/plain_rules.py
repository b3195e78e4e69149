"""A rules file in plain words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.bands import mode_name
from qsojudge_domain.entries import KIND_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.scoring import Counted, IncompleteOperators, PointsTerm
from qsojudge_domain.ruling_words import band_words
from qsojudge_domain.text import Text, joined
from qsojudge_domain.times import moment_in_words
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.rule_terms import NOTHING, aside, commas, say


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
    if when != Selector(categories=when.categories, kinds=when.kinds):
        return Text(" for some stations", " для части участников")
    groups = [*map(rules.category_title, when.categories or ()), *(KIND_NAMES[each] for each in when.kinds or ())]
    return aside([joined("; ", groups)])


def _segments(segments: Iterable[Segment]) -> Text:
    ends = ((joined("–", [*map(_number, dict.fromkeys((each.low, each.high)))]), each.modes) for each in segments)
    return commas(joined("", [khz, aside(map(mode_name, modes or ()))]) for khz, modes in ends)


def _counted(rule: Counted, rules: Rules) -> Text:
    what = terms.each_value(rules, rule.field) if rule.field else terms.COUNTED[rule.of]
    own = NOTHING if rule.own else Text(", but for one's own", ", кроме своего")
    return Text("{what}{own}, once {per}", "{what}{own}, один раз {per}").fill(
        what=what, own=own, per=terms.per(rule.per)
    )


def _overlap(one: PointsTerm, other: PointsTerm) -> bool:
    """Whether some QSO meets both."""
    conditions: list[tuple[tuple[str, ...] | None, ...]] = [(one.modes, other.modes), (one.bands, other.bands)]
    conditions += [(values, other.received.get(key)) for key, values in one.received.items()]
    return all(first is None or second is None or set(first) & set(second) for first, second in conditions)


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
        fields=commas(terms.field_title(rules, each.key) for each in rules.exchange),
    )
    if rules.repeats.once_per != "unlimited":
        yield say(
            "A station counts once {per}",
            "Связь с одной станцией засчитывается один раз {per}",
            per=terms.per(rules.repeats.once_per),
        )
    if rules.repeats.least_interval:
        yield say(
            "A repeat on the same band needs a gap of {n} min",
            "Повтор на том же диапазоне — не раньше чем через {n} мин",
            n=rules.repeats.least_interval,
        )
    if changes := rules.band_changes:
        whose = _whose(changes.when, rules)
        yield say(
            "Band changes allowed{whose}: {n}",
            "Допустимое число переходов с диапазона на диапазон{whose}: {n}",
            n=changes.most,
            whose=whose,
        )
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
        received = [
            Text("{name} {values} received", "в принятом номере {name} {values}").fill(
                name=terms.field_title(rules, key), values=Text(" or ".join(values), " или ".join(values))
            )
            for key, values in term.received.items()
        ]
        when = aside([*map(mode_name, term.modes or ()), *map(band_words, term.bands or ()), *received])
        further = any(_overlap(term, earlier) for earlier in rules.points[:number])
        what = Text("Further points", "Дополнительных очков") if further else Text("Points", "Очков")
        yield say(
            "{what} for a QSO{when}: {n}", "{what} за связь{when}: {n}", term.clause, what=what, when=when, n=term.value
        )
    for each in rules.distance:
        least = Text(", and at least {n}", ", но не меньше {n}").fill(n=each.least) if each.least else NOTHING
        yield say(
            "Distance{on} gives a point for each {km} km, rounded {how}{least}",
            "За расстояние{on} — одно очко за каждые {km} км с округлением {how}{least}",
            each.clause, on=aside(map(band_words, each.bands or ())),
            km=_number(each.km_per_point), how=terms.ROUNDING[each.rounding], least=least,
        )  # fmt: skip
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
    if heard := rules.listeners:
        yield say(
            "A listener's points: {both} for hearing both sides of a QSO, {one} for one side",
            "Очки радионаблюдателя: {both} за двустороннее радионаблюдение, {one} за одностороннее",
            heard.clause, both=heard.both_points, one=heard.one_points,
        )  # fmt: skip


def _checking(rules: Rules) -> Iterator[Text]:
    checking = rules.checking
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
        worth = aside([Text("points: {n}", "очков: {n}").fill(n=credit.points)] if credit.points is not None else [])
        yield say(
            "A QSO with a station that sent no log counts{worth} if it stands in {n} logs or more",
            "Связь со станцией без отчёта засчитывается{worth}, если отчётов с её позывным не меньше {n}",
            n=credit.least_logs, worth=worth,
        )  # fmt: skip
    else:
        yield say(
            "A QSO with a station that sent no log does not count",
            "Связь со станцией, не приславшей отчёт, не засчитывается",
        )
    for penalty in rules.penalties:
        if isinstance(penalty, IncompleteOperators):
            yield say(
                "{n}% is taken off if an operator's full name or year of birth is missing",
                "Если не указаны ФИО или год рождения участника, результат уменьшается на {n}%",
                penalty.clause, n=penalty.percent,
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
    for rule in rules.eligibility:
        limits = (
            (Text("age from {n}", "возраст от {n}"), rule.min_age),
            (Text("age up to {n}", "возраст до {n} включительно"), rule.max_age),
            (Text("power up to {n} W", "мощность до {n} Вт"), rule.max_watts),
            (Text("a station in the contest's area", "станция на территории, указанной в регламенте"), rule.place),
        )
        yield say(
            "To be ranked{whose}: {limits}",
            "Условия допуска к зачёту{whose}: {limits}",
            rule.clause,
            whose=_whose(rule.when, rules),
            limits=commas(text.fill(n=_number(n) if isinstance(n, float | int) else n) for text, n in limits if n),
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


def _standings(rules: Rules) -> Iterator[Text]:
    names = terms.standing_titles(rules)
    yield say(
        "Standings: {names}",
        "Зачёты: {names}",
        names=joined("; ", list(dict.fromkeys([*names, *(each.title for each in rules.teams)]))),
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
