"""The bands, exchange, repeats and limits, in plain words."""

from collections.abc import Iterable, Iterator

from qsojudge_domain.bands import mode_name
from qsojudge_domain.rules import Rules, words
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.limits import BandChanges, BandStay
from qsojudge_domain.ruling_words import band_words, duration
from qsojudge_domain.text import Text, aside, commas, joined
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.plain_rules.phrases import as_number, for_entries, time_on_air
from qsojudge_gateway.site.rule_terms import NOTHING, say

_ON_A_BAND: dict[tuple[str, ...], Text] = {
    ("band",): Text(" on the same band", " на том же диапазоне"),
    (): Text(" on any band", " на любом диапазоне"),
}


def _segments(segments: Iterable[Segment]) -> Text:
    ends = ((joined("–", [*map(as_number, dict.fromkeys((each.low, each.high)))]), each.modes) for each in segments)
    return commas(joined("", [khz, aside(map(mode_name, modes or ()))]) for khz, modes in ends)


def _field(field: ExchangeField, rules: Rules) -> Text:
    kinds = words.either(
        [words.field_title(rules, field.key), *([words.FIELD_NAMES[field.or_type]] if field.or_type else [])]
    )
    return joined("", [kinds, aside([Text("only some send it", "передают не все")] * field.optional)])


def _limits(rules: Rules) -> Iterator[Text]:
    for rule in rules.all_limits:
        whose = for_entries(rule.when, rules)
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
                time=time_on_air(rule),
            )
    for each in rules.serials:
        yield say(
            "Serials begin anew {per}{whose}", "Нумерация связей начинается заново {per}{whose}",
            per=words.per_in_words(each.per, rules), whose=for_entries(each.when, rules),
        )  # fmt: skip


def on_the_air_in_words(rules: Rules) -> Iterator[Text]:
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
