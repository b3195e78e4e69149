"""The forms for results: points, who competes with whom, and who gets what."""

from collections.abc import Iterator

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import ASSISTED_NAMES, KIND_NAMES, POWER_NAMES, TRANSMITTER_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.words import FIELD_NAMES, field_title
from qsojudge_domain.text import Text, commas
from qsojudge_domain.verdicts import OF_THE_CROSS_CHECK, Verdict
from qsojudge_gateway.site import rule_terms
from qsojudge_gateway.site.forms import conditions, options
from qsojudge_gateway.site.forms.controls import (
    Choice,
    Code,
    Control,
    Grid,
    Heading,
    Kind,
    Number,
    Rows,
    Tick,
    Ticks,
    Title,
    Words,
)
from qsojudge_gateway.site.forms.of_event import VALUES
from qsojudge_gateway.site.forms.options import ANY, CLAUSE, YES_OR_NO
from qsojudge_gateway.site.forms.time_controls import Duration

# fmt: off

_POINTS = ("Points", "Очков")
_MOST_UNFOLDED = 20
_RULE = Text("Rule", "Правило")
_CODE = Code("id", "As logs write it", "Обозначение в отчёте", hint=Text("Latin letters and digits.", "Латинские буквы и цифры."))


def _counted(rules: Rules) -> list[Control]:
    things = {(key, None): words for key, words in rule_terms.COUNTED.items()}
    fields = {("field", each.key): rule_terms.each_value(rules, each.key) for each in rules.exchange}
    return [
        Choice("of field", "For", "За что", {**things, **fields}, wide=True),
        options.anew(rules),
        Choice("own", "One's own", "Свой", rule_terms.OWN, default=True),
        CLAUSE,
        Words("values", "Only these values or calls", "Только эти значения или позывные", rare=True, wide=True),
        *conditions.on_qsos(rules),
    ]


def points(rules: Rules) -> Iterator[Control]:
    yield Rows("points", "Points for a QSO", "Очки за связь", _RULE, Text("Add points for a QSO", "Добавить очки за связь"), [
        Number("value", *_POINTS),
        CLAUSE,
        Tick("otherwise", "only if no rule above fits", "только если не подошло ни одно правило выше"),
        *conditions.on_qsos(rules, plain=("modes", "bands", "received")),
    ], ordered=True, hint=Text("A QSO is worth the sum of all the rules that it meets.",
                               "Очки всех правил, которым отвечает связь, складываются."))
    fields = {key: field_title(rules, key) for key in options.telling_fields(rules)}
    yield Rows("points_tables", "Points from a table", "Очки по таблице", Text("Table", "Таблица"),
               Text("Add a table of points", "Добавить таблицу очков") if fields else None, [
        Choice("sent_field", "A row for each value sent of", "Строка — переданное значение", fields),
        Choice("received_field", "A column for each value received of", "Столбец — принятое значение", fields),
        Grid("columns rows", "The table", "Таблица", wide=True, hint=Text(
            "The first line has the received values. Each other has a sent value, then its points.",
            "В первой строке — принятые значения. В каждой следующей — переданное значение, затем очки.")),
        CLAUSE,
        *conditions.on_qsos(rules),
    ])
    yield Rows("distance", "Points for distance", "Очки за расстояние", _RULE,
               Text("Add points for distance", "Добавить очки за расстояние"), [
        Choice("measure", "Measured in", "Измеряется", {
            "km": Text("kilometres", "в километрах"), "rings": Text("rings of big squares", "в поясах больших квадратов")}, default="km"),
        Number("km_per_point", "Kilometres for a point", "Километров на одно очко", default=1),
        Choice("rounding", "Rounded", "Округление", rule_terms.ROUNDING, default="down"),
        Number("plus", "Then add", "Затем прибавить", default=0),
        Number("times", "Multiplied by", "Умножить на", default=1),
        Number("least", "But no fewer points than", "Но очков не меньше", default=0),
        CLAUSE,
        *conditions.on_qsos(rules, plain=("bands",)),
    ])
    yield Rows("bonuses", "Bonus points", "Дополнительные очки", _RULE, Text("Add bonus points", "Добавить дополнительные очки"),
               [Number("points", *_POINTS), *_counted(rules)])
    yield Rows("multipliers", "Multiplier", "Множитель", _RULE, Text("Add a multiplier", "Добавить множитель"), _counted(rules))
    verdicts = Ticks("verdicts", "For QSOs with these verdicts", "За связи с такими решениями",
                     options.verdicts((Verdict.DUPE, *OF_THE_CROSS_CHECK)))
    yield Rows("penalties", "Penalties", "Штрафы", controls=[CLAUSE, *conditions.on_class()], kinds={
        "incomplete_operators": Kind(
            Text("Penalty for an operator's missing name or year of birth", "Штраф за неполные данные участников"),
            Text("Add a penalty for missing data", "Добавить штраф за неполные данные"), [
                Number("percent", "Of the score, %", "От результата, %"),
                Choice("rounding", "Rounded", "Округление", rule_terms.ROUNDING, default="half_up")]),
        "times_points": Kind(
            Text("Penalty in a QSO's points", "Штраф, кратный очкам связи"),
            Text("Add a penalty in a QSO's points", "Добавить штраф, кратный очкам связи"),
            [Number("times", "Times its points, before multiplying", "Во сколько раз больше её очков; до умножения"), verdicts]),
        "per_line": Kind(
            Text("Fixed penalty", "Постоянный штраф"), Text("Add a fixed penalty", "Добавить постоянный штраф"),
            [Number("points", "Points off the score for each", "Очков из результата за каждую"), verdicts]),
    })
    yield Heading("", "Listeners", "Радионаблюдатели",
                  hint=Text("If these are empty, listeners' logs are refused.", "Если очки не указаны, их отчёты не принимаются."))
    yield Number("listeners.both_points", "Points for hearing both sides", "Очков за двустороннее радионаблюдение")
    yield Number("listeners.one_points", "Points for hearing one side", "Очков за одностороннее радионаблюдение")


def categories(rules: Rules) -> Iterator[Control]:
    yield Rows("categories", "Categories", "Зачётные группы", Text("Category", "Группа"), Text("Add a category", "Добавить группу"), [
        _CODE,
        Choice("kind", "Station", "Состав", {**ANY, **KIND_NAMES}),
        Title("title", "Name, if it has one", "Название, если оно есть"),
        Choice("mode", "One mode", "Один вид работы", {**ANY, **options.modes(rules.modes)}),
        Choice("band", "One band", "Один диапазон", {**ANY, **options.bands(rules.bands)}),
        Choice("yl", "The log is marked as a woman's", "В отчёте есть отметка «женщина»", YES_OR_NO),
        Ticks("power", "Only this power", "Только эта мощность", POWER_NAMES),
        *conditions.rare([
            Choice("assisted", "Spotting assistance", "Использование кластера", {**ANY, **ASSISTED_NAMES}),
            Choice("transmitters", "Transmitters", "Передатчики", {**ANY, **TRANSMITTER_NAMES}),
            Code("overlay", "Overlay", "Подгруппа")]),
        *conditions.rare([conditions.some_tours(rules)], "qsos."),
    ], ordered=True, folded=len(rules.categories) > _MOST_UNFOLDED,
       caption=lambda row: (code := options.coded(row)) and Text("Category {n}", "Группа {n}").fill(n=code), hint=Text(
        "A log gets the first category that it fits, so a narrow one goes above a wide one. Then name a new one in a standing.",
        "Отчёт попадает в первую подходящую группу, поэтому узкую ставьте выше широкой. Новую группу затем отметьте в зачётах."))
    yield Heading("", "Entries", "Участие")
    yield Tick("entry_per_band", "each band is an entry of its own", "каждый диапазон — отдельное участие со своим местом", wide=True)
    yield Number("most_single_bands", "One-band entries that a call may have", "Сколько однодиапазонных заявок можно подать", default=1)
    unknown = {None: Text("not known", "неизвестно")}
    yield Choice("assumed.power", "Power, if a log does not say", "Мощность, если в отчёте не указана", {**unknown, **POWER_NAMES})
    yield Choice("assumed.transmitters", "Transmitters, if a log does not say", "Передатчики, если в отчёте не указаны",
                 {**unknown, **TRANSMITTER_NAMES})
    yield Rows("eligibility", "Who may be ranked", "Допуск к зачёту",
               Text("Condition", "Условие"), Text("Add a condition", "Добавить условие"), [
        options.some_categories(rules),
        Number("min_age", "Age from", "Возраст от"),
        Number("max_age", "Age up to", "Возраст до"),
        Number("max_watts", "Power up to, W", "Мощность до, Вт"),
        Number("least_qsos", "Fewest credited QSOs", "Засчитанных связей не меньше"),
        CLAUSE,
        *conditions.rare([Choice("when.foreign", "Foreign stations", "Иностранные станции", YES_OR_NO)]),
        *conditions.on_qsos(rules, "qsos."),
    ])


def standings(rules: Rules) -> Iterator[Control]:
    sends = ("Only if the {} sent is one of", "Только если передаётся: {}")
    by_category = rule_terms.SPLIT["category"]
    pairs = {(key, "category"): commas([words, by_category]) for key, words in rule_terms.SPLIT.items() if key != "category"}
    yield Rows("standings", "Individual standings", "Личные зачёты", Text("Standing", "Зачёт"), Text("Add a standing", "Добавить зачёт"), [
        Title("title", "Name", "Название"),
        options.some_categories(rules),
        options.some_districts(rules),
        options.some_subjects(rules),
        Choice("when.woman", "Women", "Женщины", YES_OR_NO),
        Choice("when.foreign", "Foreign stations", "Иностранные станции", YES_OR_NO),
        Number("when.max_age", "Age up to", "Возраст до"),
        Choice("mode", "QSOs that count", "Какие связи учитываются", {None: Text("all", "все"), **options.modes(rules.modes)}),
        *options.exchange_values(rules, "when.sends", *sends),
        Choice("split", "Separate tables", "Отдельные таблицы", {None: Text("no", "нет"), **rule_terms.SPLIT, **pairs}),
        CLAUSE,
        Tick("also_whole", "a whole table beside the separate ones", "общая таблица наряду с отдельными"),
        Tick("places", "places are given", "места определяются", default=True),
        Number("best_tours", "Only so many best tours count", "В зачёт идёт столько лучших туров", rare=True),
        Duration("operating_time.most", "Only this much operating time counts", "В зачёт идёт столько времени работы", rare=True),
        *conditions.rare([options.some_bands(rules), conditions.some_tours(rules)], "qsos."),
        *conditions.on_class(),
        *conditions.on_place(),
        Rows("when.unless", "But for stations", "Кроме станций", Text("Exception", "Исключение"),
             Text("Add an exception", "Добавить исключение"),
             [options.some_districts(rules, "districts"), *options.exchange_values(rules, "sends", *sends)]),
    ], ordered=True, folded=True, caption=options.titled, identify=options.numbered("S"), hint=Text(
        "A station stands in every standing that it fits. A list with nothing ticked limits nothing.",
        "Станция входит во все зачёты, которым отвечает. Список без отметок ничего не ограничивает."))
    yield Rows("teams", "Team standings", "Командные зачёты", Text("Team standing", "Командный зачёт"),
               Text("Add a team standing", "Добавить командный зачёт"), [
        Title("title", "Name", "Название"),
        Choice("by", "Teams of", "Команды", rule_terms.TEAMS, default="subject"),
        Number("least_teams", "Fewest teams for places", "Места — если команд не меньше", default=1),
        CLAUSE,
        Rows("members", "Whose scores are added up", "Чьи результаты складываются", Text("Share", "Слагаемое"),
             Text("Add a share", "Добавить слагаемое"), [
            Number("best", "How many of the best", "Сколько лучших"),
            Ticks("standings", "From the standings", "Из зачётов", options.tables(rules)),
        ]),
    ], folded=True, caption=options.titled, identify=options.numbered("T"))
    yield Heading("", "Places", "Места")
    yield Number("ranking.least_entries", "Fewest entries for places", "Места — если участников не меньше", default=1)
    yield Ticks("ranking.tie_break", "Between equal scores, what decides is", "При равенстве результатов решает", rule_terms.TIES)
    yield Tick("ranking.gaps", "a shared place uses up the next: 1, 1, 3", "после поделённого места следующее пропускается: 1, 1, 3",
               default=True, wide=True)


def lists(rules: Rules) -> Iterator[Control]:
    yield Words("log_names", "The contest's names in logs", "Названия соревнования в отчётах", phrases=True, wide=True,
                hint=Text("Parted by commas. Another name gets a warning.", "Через запятую. Другое название даёт предупреждение."))
    yield Words("checking.barred_suffixes", "QSOs do not count with calls that end in", "Не засчитываются связи с позывными с дробью",
                wide=True, hint=Text("Parted by commas, such as M, AM, MM.", "Через запятую, например M, AM, MM."))
    yield Tick("places.wae", "the WAE list's areas, such as Sicily, count beside those of DXCC",
               "территории списка WAE, например Сицилия, считаются наряду с DXCC", wide=True, hint=Text(
        "Your own cty.csv or cty.dat goes in on the page of the rules file.",
        "Свой cty.csv или cty.dat загружается на странице файла правил."))
    yield Rows("exchange", "Values in the exchange", "Значения в контрольном номере", Text("", ""), None, [VALUES],
               only={"type": ("class", "region", "number", "code")}, removable=False, caption=lambda row: FIELD_NAMES[row["type"]])
    yield Rows("zones", "Zones", "Спортивные зоны", Text("Zone", "Зона"), Text("Add a zone", "Добавить зону"), [
        Title("title", "Name", "Название"),
        options.some_districts(rules),
        options.some_subjects(rules),
        Choice("when.foreign", "Foreign stations", "Иностранные станции", YES_OR_NO),
    ], ordered=True, folded=True, caption=options.titled, identify=options.numbered("Z"),
        hint=Text("A station is in the first zone that it fits.", "Станция относится к первой подходящей зоне."))
    single = {"single": Text("the one in the log", "тот, что в отчёте")}
    yield Rows("labels", "Other labels of categories in logs", "Другие обозначения групп в отчётах",
               Text("Label", "Обозначение"), Text("Add a label", "Добавить обозначение"), [
        _CODE,
        Choice("kind", "Station", "Состав", {**ANY, **KIND_NAMES}),
        Choice("mode", "One mode", "Один вид работы", {**ANY, **options.modes(rules.modes)}),
        Choice("band", "One band", "Один диапазон", {**ANY, **single, **options.bands(rules.bands)}),
        Choice("power", "Power", "Мощность", {**ANY, **POWER_NAMES}),
        Choice("yl", "Women", "Женщины", YES_OR_NO),
    ], keyed=True, folded=True, caption=options.coded)
    yield Rows("header", "What a log's header must give", "Что нужно указать в заголовке отчёта",
               Text("Demand", "Требование"), Text("Add a demand", "Добавить требование"),
               [Ticks("items", "It must give", "Нужно указать", rule_terms.HEADER), CLAUSE])


def awards(rules: Rules) -> Iterator[Control]:
    tables = {**options.tables(rules), **{each.id: each.title for each in rules.teams}}
    yield Rows("awards", "Awards", "Награды", Text("Award", "Награда"), Text("Add an award", "Добавить награду"), [
        Choice("kind", "What is given", "Что вручается", AWARD_NAMES),
        Number("places", "For places from the first to", "За места с первого по",
               hint=Text("If empty, to all.", "Если не указано — всем.")),
        Title("title", "Its own name, if it has one", "Своё название, если оно есть"),
        Ticks("tables", "In the standings", "В зачётах", tables,
              hint=Text("If none is ticked, in all individual ones.", "Если ничего не отмечено — во всех личных.")),
        Number("least_entries", "If entries are no fewer than", "Если участников не меньше", default=1),
        CLAUSE,
        Tick("only_if_no_other", "only to those with no other award", "только тем, у кого нет других наград"),
    ])
    yield Heading("", "Sports ranks", "Спортивные разряды")
    yield Ticks("sports_ranks.standings", "Can be earned in the standings", "Выполняются в зачётах", options.tables(rules))
