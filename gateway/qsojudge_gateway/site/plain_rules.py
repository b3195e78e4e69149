"""A rules file in plain words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.bands import band_name
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.scoring import Counted, IncompleteOperators
from qsojudge_domain.text import Text, cited, joined
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site.words import WORDS

_PER = {
    "tour": Text("in each tour", "в каждом туре"),
    "band": Text("on each band", "на каждом диапазоне"),
    "mode": Text("in each mode", "каждым видом работы"),
}
_COUNTED = {
    "subject": Text("each subject", "каждый субъект РФ"),
    "country": Text("each country", "каждая страна"),
    "foreign_country": Text("each foreign country", "каждая зарубежная страна"),
    "station": Text("each station", "каждая станция"),
}
_PAYER = {
    "both": Text("for both stations", "у обоих корреспондентов"),
    "receiver": Text("only for whoever made it", "только у того, кто ошибся"),
}
_ROUNDING = {
    "up": Text("up", "вверх"),
    "down": Text("down", "вниз"),
    "half_up": Text("to the nearest", "до ближайшего целого"),
}
_SPLIT = {
    "subject": Text("by subject", "по субъектам"),
    "district": Text("by federal district", "по федеральным округам"),
    "zone": Text("by zone", "по зонам"),
    "country": Text("by country", "по странам"),
}
_TIES = {
    "confirmed_share": Text("the share of confirmed QSOs", "доля подтверждённых связей"),
    "credited_qsos": Text("the number of credited QSOs", "число засчитанных связей"),
    "multiplier": Text("the multiplier", "множитель"),
}
_HEADER = {
    "names": Text("operators' names", "ФИО участников"),
    "names_in_russian": Text("operators' names in Russian", "ФИО участников по-русски"),
    "birth_year": Text("years of birth", "год рождения"),
    "birth_date": Text("dates of birth", "дату рождения"),
    "rank": Text("sports ranks", "спортивный разряд"),
    "location": Text("the subject (LOCATION)", "субъект РФ (LOCATION)"),
    "locator": Text("the locator", "локатор"),
    "email": Text("an e-mail address", "электронную почту"),
    "club": Text("the club", "клуб"),
    "coach": Text("the coach", "тренера"),
}
_OWED = {
    "log_owed": Text("Leaders must send their log early", "Претенденты на высокие места присылают отчёт раньше"),
    "screenshot_owed": Text(
        "Leaders must send a screenshot of their location",
        "Претенденты на высокие места присылают скриншот местоположения",
    ),
    "recording_owed": Text("Leaders must send a recording", "Претенденты на высокие места присылают аудиозапись"),
}
_NOTHING = Text("", "")


def in_plain_words(rules: Rules) -> list[tuple[Text, list[Text]]]:
    sections = (
        (Text("On the air", "Работа в эфире"), _on_the_air(rules)),
        (Text("Score", "Подсчёт очков"), _score(rules)),
        (Text("Checking", "Проверка"), _checking(rules)),
        (Text("Who takes part, and what to send", "Допуск и отчёт"), _entering(rules)),
        (Text("Standings and awards", "Зачёты и награды"), _standings(rules)),
    )
    return [(heading, found) for heading, sentences in sections if (found := list(sentences))]


def _say(en: str, ru: str, clause: str = "", **values: object) -> Text:
    text = Text(en, ru).fill(**values)
    return Text(f"{text.en}{cited(clause, 'en')}.", f"{text.ru}{cited(clause, 'ru')}.")


def _list(items: Iterable[Text | str]) -> Text:
    return joined(", ", [each if isinstance(each, Text) else Text(each, each) for each in items])


def _aside(items: Iterable[Text | str]) -> Text:
    found = _list(items)
    return Text(f" ({found.en})", f" ({found.ru})") if found.en else _NOTHING


def _bands(bands: Iterable[str] | None) -> list[Text]:
    return [Text(band_name(each, "en"), band_name(each, "ru")) for each in bands or ()]


def _per(per: Iterable[str]) -> Text:
    return _list(_PER[each] for each in per) if per else Text("in the contest", "за соревнование")


def _segments(segments: Iterable[Segment]) -> Text:
    return _list(f"{each.low:g}–{each.high:g}{_aside(each.modes or ()).en}" for each in segments)


def _counted(rule: Counted, rules: Rules) -> Text:
    if rule.field:
        what = Text("each new {name} received", "каждый новый принятый {name}").fill(
            name=WORDS["field"][rules.field(rule.field).type]
        )
    else:
        what = _COUNTED[rule.of]
    own = _NOTHING if rule.own else Text(", but for one's own", ", кроме своего")
    return Text("{what}{own}, once {per}", "{what}{own}, один раз {per}").fill(what=what, own=own, per=_per(rule.per))


def _on_the_air(rules: Rules) -> Iterator[Text]:
    yield _say(
        "Bands: {bands}. Modes: {modes}",
        "Диапазоны: {bands}. Виды работы: {modes}",
        bands=_list(_bands(rules.bands)),
        modes=_list(rules.modes),
    )
    yield _say(
        "The exchange: {fields}",
        "Контрольный номер: {fields}",
        fields=_list(WORDS["field"][each.type] for each in rules.exchange),
    )
    if rules.repeats.once_per != "unlimited":
        yield _say(
            "A station counts once {per}",
            "Связь с одной станцией засчитывается один раз {per}",
            per=_per(rules.repeats.once_per),
        )
    if rules.repeats.least_interval:
        yield _say(
            "A repeat on the same band needs a gap of {n} min",
            "Повтор на том же диапазоне — не раньше чем через {n} мин",
            n=rules.repeats.least_interval,
        )
    if changes := rules.band_changes:
        whose = _aside(changes.when.categories or ())
        yield _say(
            "Band changes allowed{whose}: {n}",
            "Допустимое число смен диапазона{whose}: {n}",
            n=changes.most,
            whose=whose,
        )
    if rules.frequencies.allowed:
        yield _say(
            "Allowed frequencies: {khz} kHz", "Разрешённые частоты: {khz} кГц", khz=_segments(rules.frequencies.allowed)
        )
    if rules.frequencies.forbidden:
        yield _say(
            "Forbidden frequencies: {khz} kHz",
            "Запрещённые частоты: {khz} кГц",
            khz=_segments(rules.frequencies.forbidden),
        )
    if barred := rules.checking.barred_suffixes:
        yield _say(
            "QSOs with {calls} stations do not count",
            "Связи со станциями {calls} не засчитываются",
            calls=_list(f"/{each}" for each in barred),
        )


def _score(rules: Rules) -> Iterator[Text]:
    for term in rules.points:
        received = [
            Text("{name} {values} received", "в принятом номере {name} {values}").fill(
                name=WORDS["field"][rules.field(key).type], values="/".join(values)
            )
            for key, values in term.received.items()
        ]
        when = _aside([*(term.modes or ()), *_bands(term.bands), *received])
        yield _say("Points for a QSO{when}: {n}", "Очков за связь{when}: {n}", term.clause, when=when, n=term.value)
    for each in rules.distance:
        least = Text(", and at least {n}", ", но не меньше {n}").fill(n=each.least) if each.least else _NOTHING
        yield _say(
            "Distance{on} gives a point for each {km} km, rounded {how}{least}",
            "За расстояние{on} — одно очко за каждые {km} км с округлением {how}{least}",
            each.clause, on=_aside(_bands(each.bands)), km=f"{each.km_per_point:g}", how=_ROUNDING[each.rounding], least=least,
        )  # fmt: skip
    for bonus in rules.bonuses:
        yield _say(
            "A bonus of {n}: {what}", "Бонус {n}: {what}", bonus.clause, n=bonus.points, what=_counted(bonus, rules)
        )
    for multiplier in rules.multipliers:
        yield _say("Multiplier: {what}", "Множитель: {what}", multiplier.clause, what=_counted(multiplier, rules))
    if rules.multipliers:
        yield _say(
            "The score is the sum of these points times the multiplier",
            "Результат — сумма этих очков, умноженная на множитель",
        )
    else:
        yield _say("The score is the sum of these points", "Результат — сумма этих очков")
    if heard := rules.listeners:
        yield _say(
            "A listener's points for a QSO: {both} if both stations count, {one} if one does",
            "Очки наблюдателя за связь: {both}, если засчитаны обе станции, и {one}, если одна",
            heard.clause, both=heard.both_points, one=heard.one_points,
        )  # fmt: skip


def _checking(rules: Rules) -> Iterator[Text]:
    checking = rules.checking
    yield _say(
        "The two logs' times may differ by {n} min at most",
        "Время связи в двух отчётах может расходиться не больше чем на {n} мин",
        n=checking.tolerance,
    )
    yield _say(
        "An error in a call voids the QSO {who}",
        "При ошибке в позывном связь снимается {who}",
        who=_PAYER[checking.busted_call],
    )
    if checking.busted_exchange_points:
        yield _say(
            "Points for a QSO with a miscopied exchange: {n}",
            "Очков за связь с ошибкой в номере: {n}",
            n=checking.busted_exchange_points,
        )
    else:
        yield _say(
            "An error in an exchange voids the QSO {who}",
            "При ошибке в номере связь снимается {who}",
            who=_PAYER[checking.busted_exchange],
        )
    if credit := checking.no_log_credit:
        worth = _aside([Text("points: {n}", "очков: {n}").fill(n=credit.points)] if credit.points is not None else [])
        yield _say(
            "A QSO with a station that sent no log counts{worth} if it stands in {n} logs or more",
            "Связь со станцией без отчёта засчитывается{worth}, если отчётов с её позывным не меньше {n}",
            n=credit.least_logs, worth=worth,
        )  # fmt: skip
    else:
        yield _say(
            "A QSO with a station that sent no log does not count",
            "Связь со станцией, не приславшей отчёт, не засчитывается",
        )
    for penalty in rules.penalties:
        if isinstance(penalty, IncompleteOperators):
            yield _say(
                "{n}% is taken off if an operator's full name or year of birth is missing",
                "Если не указаны ФИО или год рождения участника, результат уменьшается на {n}%",
                penalty.clause, n=penalty.percent,
            )  # fmt: skip
        else:
            which = _list(VERDICT_NAMES[each] for each in penalty.verdicts)
            yield _say(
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
        yield _say(
            "An entry is removed if {share} {what}",
            "Участник снимается с зачёта, если у него {share} {what}",
            removal.clause,
            share=share,
            what=what,
        )


def _entering(rules: Rules) -> Iterator[Text]:
    if len(rules.categories) > 1:
        names = (joined(" — ", [Text(each.id, each.id), *filter(None, [each.title])]) for each in rules.categories)
        yield _say("Categories: {names}", "Зачётные группы: {names}", names=_list(names))
    for rule in rules.eligibility:
        limits = (
            (Text("age from {n}", "возраст от {n}"), rule.min_age),
            (Text("age up to {n}", "возраст до {n} включительно"), rule.max_age),
            (Text("power up to {n:g} W", "мощность до {n:g} Вт"), rule.max_watts),
            (Text("a station in the contest's area", "станция на территории, указанной в регламенте"), rule.place),
        )
        whose = (
            _aside(rule.when.categories or ())
            if rule.when == type(rule.when)(categories=rule.when.categories)
            else Text(" in some groups", " в отдельных группах")
        )
        yield _say(
            "To be ranked{whose}: {limits}",
            "Условия допуска к зачёту{whose}: {limits}",
            rule.clause,
            whose=whose,
            limits=_list(text.fill(n=n) for text, n in limits if n),
        )
    for demand in rules.header:
        yield _say(
            "The log's header must give {items}",
            "В заголовке отчёта нужно указать {items}",
            demand.clause,
            items=_list(_HEADER[each] for each in demand.items),
        )
    for flag in rules.flags:
        if flag.kind in _OWED:
            due = rules.due(getattr(flag, "by", None))
            by = (
                Text(", by {due:%Y-%m-%d %H:%M} UTC", ", до {due:%d.%m.%Y %H:%M} UTC").fill(due=due)
                if due
                else _NOTHING
            )
            yield _say("{what}{by}", "{what}{by}", flag.clause, what=_OWED[flag.kind], by=by)


def _standings(rules: Rules) -> Iterator[Text]:
    names = [joined("", [each.title, _aside([_SPLIT[each.split]] if each.split else [])]) for each in rules.standings]
    yield _say(
        "Standings: {names}",
        "Зачёты: {names}",
        names=joined("; ", list(dict.fromkeys([*names, *(each.title for each in rules.teams)]))),
    )
    if rules.ranking.least_entries > 1:
        yield _say(
            "Places are given in a standing of {n} or more",
            "Места определяются, если участников в зачёте не меньше {n}",
            rules.ranking.clause,
            n=rules.ranking.least_entries,
        )
    if rules.ranking.tie_break:
        yield _say(
            "Between equal scores, what decides is {what}",
            "При равенстве результатов решает {what}",
            what=_list(_TIES[each] for each in rules.ranking.tie_break),
        )
    if kinds := list(dict.fromkeys(AWARD_NAMES[each.kind] for each in rules.awards)):
        yield _say("Awards: {kinds}", "Награды: {kinds}", kinds=_list(kinds))
