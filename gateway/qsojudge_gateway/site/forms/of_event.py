"""The forms for the event: what it is called, when it is held, and how stations work in it."""

from collections.abc import Iterator
from itertools import combinations

from qsojudge_domain.bands import BANDS, MODES
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.words import FIELD_NAMES, per_in_words
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import OF_THE_CROSS_CHECK
from qsojudge_gateway.site import rule_terms
from qsojudge_gateway.site.forms import conditions, options
from qsojudge_gateway.site.forms.controls import (
    Choice,
    Control,
    Heading,
    Kind,
    Line,
    Number,
    Row,
    Rows,
    Tick,
    Ticks,
    Title,
    Words,
)
from qsojudge_gateway.site.forms.options import CLAUSE
from qsojudge_gateway.site.forms.time_controls import Due, Duration, InMinutes, Moment, Window

# fmt: off


def title(rules: Rules) -> Iterator[Control]:
    yield Title("title", "Title, without the year", "Название, без года")
    yield Title("organiser", "Organiser", "Организатор")
    yield Heading("", "For the head of the protocol", "Для шапки протокола")
    yield Title("official.status", "The contest's status", "Статус соревнования")
    yield Title("official.venue", "Venue", "Место проведения")
    yield Line("official.ekp", "Number in the calendar of sports events (EKP)", "Номер в ЕКП",
               hint=Text("Each year has a new one.", "Каждый год он новый."))
    yield Rows("official.disciplines", "Sports disciplines", "Спортивные дисциплины",
               Text("Discipline", "Дисциплина"), Text("Add a discipline", "Добавить дисциплину"), [
        Title("title", "Name", "Наименование"),
        Line("code", "Code in the register of sports (VRVS)", "Код по ВРВС"),
        Ticks("standings", "Its standings", "Её зачёты", options.tables(rules)),
    ])


def dates(rules: Rules) -> Iterator[Control]:
    yield Moment("start", "Start", "Начало")
    yield Rows("tours", "Tours", "Туры", Text("Tour", "Тур"), Text("Add a tour", "Добавить тур"), [
        Duration("length", "Length", "Продолжительность"),
        Duration("pause", "Break before it", "Перерыв перед туром"),
        Number("count", "How many such tours in a row", "Сколько таких туров подряд", default=1),
        Number("mini_tours", "Mini-tours in each", "Минитуров в каждом", default=1),
        options.some_modes(rules),
        options.some_bands(rules),
    ], ordered=True, hint=Text(
        "Tours follow one another from the start. They and the deadlines move with it.",
        "Туры идут один за другим от начала соревнования. Вместе с началом сдвигаются и они, и все сроки."))
    units = ("tour", "band", "mode", *options.telling_fields(rules))
    once = {each: per_in_words(each, rules) for size in range(4) for each in combinations(units, size)}
    yield Heading("", "Repeats", "Повторные связи")
    yield Choice("repeats.once_per", "A station counts once", "Связь с одной станцией засчитывается один раз",
                 {**once, "unlimited": Text("no limit: every repeat counts", "без ограничения: засчитывается каждая")},
                 default=["band"], wide=True)
    yield InMinutes("repeats.least_interval", "Least gap between them, minutes", "Наименьший интервал между ними, минут")
    yield Choice("repeats.interval_per", "The gap is counted", "Интервал считается",
                 {**once, (): Text("whatever the band", "независимо от диапазона")}, default=["band"])
    yield Number("repeats.or_qsos_between", "Or QSOs with others in between", "Или связей с другими станциями между ними")
    yield Tick("repeats.any_affix", "a call with a slash is the same station", "позывной с дробью — та же станция")
    yield Rows("limits", "Limits on operating", "Ограничения работы в эфире", controls=[
        CLAUSE, options.some_categories(rules), *conditions.on_class()], kinds={
        "operating_time": Kind(Text("Operating time", "Время работы"), Text("Limit operating time", "Ограничить время работы"), [
            Duration("most", "No more than", "Не больше"),
            InMinutes("least_break", "Shortest break, minutes", "Наименьший перерыв, минут", default="60m"),
            Number("most_breaks", "Most breaks", "Перерывов не больше")]),
        "band_changes": Kind(Text("Band changes", "Переходы"), Text("Limit band changes", "Ограничить переходы"), [
            Number("most", "No more than", "Не больше"),
            options.anew(rules, "Counted anew", "Счёт начинается заново")]),
        "band_stay": Kind(Text("Time on a band", "Время на диапазоне"), Text("Add a ten-minute rule", "Добавить правило десяти минут"), [
            InMinutes("least", "No less than, minutes", "Не меньше, минут"),
            Choice("signals", "Signals", "Сигналы", rule_terms.SIGNALS, default="one", wide=True)]),
    })


def deadlines(rules: Rules) -> Iterator[Control]:
    no_limit = Text("With no date, there is no limit.", "Без даты срок не ограничен.")
    yield Heading("", "Logs", "Отчёты")
    yield Due("deadlines.ranked", "Logs are due by", "Отчёты в зачёт — до", end=rules.end, hint=no_limit)
    yield Due("deadlines.checklog", "Check logs are taken until", "Отчёты для контроля — до", end=rules.end, hint=no_limit)
    yield Line("deadlines.clause", "Clause on logs", "Пункт регламента об отчётах")
    yield Heading("", "Protests", "Протесты")
    yield Window("protests.results", "On results, after the preliminary ones", "По итогам, после предварительной публикации",
                 hint=Text("If empty, it is set when publishing.", "Если не указано, срок задаётся при публикации."))
    yield Due("protests.conduct", "On conduct, until", "По ходу соревнования — до", end=rules.end,
              hint=Text("With no date, as on results.", "Без даты — в тот же срок, что и по итогам."))
    yield Line("protests.clause", "Clause on protests", "Пункт регламента о протестах")
    yield Rows("flags", "What leaders owe", "Что присылают претенденты на высокие места", Text("", ""), None, [
        Due("by", "Due by", "Срок", end=rules.end, hint=no_limit),
        Number("leaders.places", "For places from the first to", "Для мест с первого по"),
        Ticks("leaders.standings", "In the standings", "В зачётах", options.tables(rules)),
    ], only={"kind": tuple(rule_terms.OWED)}, caption=lambda row: rule_terms.OWED[row["kind"]])


def _segments(rules: Rules, path: str, en: str, ru: str, hint: Text | None = None) -> Rows:
    return Rows(path, en, ru, Text("Segment", "Полоса"), Text("Add a segment", "Добавить полосу"), [
        Number("low", "From, kHz", "От, кГц"),
        Number("high", "To, kHz", "До, кГц"),
        Tick("ends", "with both ends", "включая границы", default=True),
        options.some_modes(rules),
    ], hint=hint)


def bands(rules: Rules) -> Iterator[Control]:
    flagged = {
        "outside_segments": Text("A QSO outside these is shown to the judges", "Связь вне этих полос показывается судьям"),
        "inside_segments": Text("A QSO inside these is shown to the judges", "Связь в этих полосах показывается судьям"),
    }
    yield Ticks("bands", "Bands", "Диапазоны", options.bands(BANDS))
    yield Ticks("modes", "Modes", "Виды работы", options.modes(MODES))
    yield Number("band_changes.most", "Most band changes", "Наибольшее число переходов с диапазона на диапазон",
                 hint=Text("If empty, there is no limit.", "Если не указано, не ограничено."))
    yield _segments(rules, "frequencies.forbidden", "Forbidden frequencies", "Запрещённые частоты")
    yield _segments(rules, "frequencies.allowed", "Allowed frequencies", "Разрешённые частоты", Text(
        "If any are listed, a QSO outside them does not count.", "Если они указаны, связь вне этих полос не засчитывается."))
    yield Rows("flags", "Recommended frequencies", "Рекомендуемые частоты", Text("", ""), None, [
        _segments(rules, "segments", "Segments", "Полосы частот"),
    ], only={"kind": tuple(flagged)}, caption=lambda row: flagged[row["kind"]])


VALUES = Words("values", "Valid values", "Допустимые значения", wide=True, hint=Text(
    "Parted by commas. Others give no bonus or multiplier. If empty, any is valid.",
    "Через запятую. Другие не дают дополнительных очков и множителя. Если не указаны, допустимы любые."))


def _named_if_second(row: Row, earlier: list[Row], old: list[Row]) -> Row:
    taken = {each.get("name", each.get("type")) for each in earlier}
    second = "name" not in row and row.get("type", "") in taken
    return row | {"name": f"{row['type']}_{len(earlier) + 1}"} if second else row


def exchange(rules: Rules) -> Iterator[Control]:
    numbers = {key: FIELD_NAMES[key] for key in ("serial", "number", "age")}
    lengths = {None: Text("6, or it is no locator", "6, или это не локатор"), 4: Text("4: the large square", "4: большой квадрат")}
    yield Rows("exchange", "Its parts, in the order sent", "Части номера в порядке передачи",
               Text("Part", "Часть"), Text("Add a part", "Добавить часть"), [
        Choice("type", "What is sent", "Что передаётся", FIELD_NAMES),
        Choice("or_type", "Others send in its place", "Другие станции передают вместо этого",
               {None: Text("no, all send this", "нет, все передают это"), **numbers}),
        Choice("length", "Characters of a locator", "Знаков в локаторе", lengths),
        Tick("compared", "is compared between logs", "сверяется по отчётам", default=True),
        Tick("joined", "is joined to the part before", "пишется слитно с предыдущей"),
        Tick("optional", "only some stations send it", "передают не все станции"),
        VALUES,
    ], ordered=True, identify=_named_if_second)
    flagged = {
        "age_mismatch": Text("The age sent is not the oldest operator's", "Передан возраст не старшего оператора"),
        "locator_changes": Text("More than one locator was sent", "Передано несколько разных локаторов"),
    }
    yield Rows("flags", "Shown to the judges", "Показывается судьям", Text("", ""), None, [CLAUSE],
               only={"kind": tuple(flagged)}, caption=lambda row: flagged[row["kind"]])
    yield Rows("serials", "Serials that do not run through the log", "Раздельная нумерация связей", Text("Rule", "Правило"),
               Text("Add separate numbering", "Добавить раздельную нумерацию") if rules.field_of_type("serial") else None, [
        options.anew(rules, "Serials begin anew", "Нумерация начинается заново"), options.some_categories(rules), *conditions.on_class()])
    yield Heading("", "Checking", "Сверка отчётов")
    yield Tick("checking.cross_check", "logs are checked against each other", "отчёты сверяются между собой", default=True)
    yield Tick("checking.compare_modes", "modes must agree", "виды работы должны совпадать", default=True)
    yield Choice("checking.busted_exchange", "An error in an exchange voids the QSO", "При ошибке в номере связь снимается",
                 rule_terms.PAYER, default="both")
    yield Choice("checking.busted_call", "An error in a call voids the QSO", "При ошибке в позывном связь снимается",
                 rule_terms.PAYER, default="both")
    yield InMinutes("checking.tolerance", "Times may differ by, minutes", "Допустимое расхождение времени, минут", default="2m")
    yield Number("checking.no_log_credit.least_logs", "A station with no log counts if so many logs have it",
                 "Станция без отчёта засчитывается, если она есть в стольких отчётах",
                 hint=Text("If empty, it never counts.", "Если не указано, не засчитывается."))
    yield Rows("checking.shares", "Partial credit", "Частичный зачёт", Text("Share", "Доля"),
               Text("Add partial credit", "Добавить частичный зачёт"), [
        Number("percent", "Of the QSO's points, %", "От очков связи, %"),
        CLAUSE,
        Ticks("verdicts", "For QSOs with these verdicts", "Для связей с такими решениями", options.verdicts(OF_THE_CROSS_CHECK)),
    ])
    yield Rows("removals", "Removal from the standings", "Снятие с зачёта",
               Text("Ground", "Основание"), Text("Add a ground", "Добавить основание"), [
        Choice("kind", "For", "За что", {
            "removed_qsos": Text("voided QSOs", "снятые связи"),
            "bad_serials": Text("skipped or repeated serials", "пропущенные или повторённые номера")}),
        Number("percent", "If more than, %", "Если их больше, %"),
        Tick("inclusive", "or exactly so many", "или ровно столько"),
        Tick("count_no_log_as_claimed", "QSOs with stations that sent no log are in the total",
             "в общее число входят связи со станциями без отчёта", default=True),
        CLAUSE,
    ])
