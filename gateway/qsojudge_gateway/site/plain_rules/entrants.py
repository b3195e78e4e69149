"""Who takes part, and the standings, in plain words."""

from collections.abc import Iterator

from qsojudge_domain.awards import AWARD_NAMES
from qsojudge_domain.entries import POWER_NAMES, TRANSMITTER_NAMES
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.standings import Standing
from qsojudge_domain.text import Text, commas, joined
from qsojudge_domain.times import moment_in_words
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.plain_rules.phrases import as_number, for_entries, for_qsos, time_on_air
from qsojudge_gateway.site.rule_terms import NOTHING, say


def entering_in_words(rules: Rules) -> Iterator[Text]:
    if len(rules.categories) > 1:
        names = joined("; ", list(terms.category_titles(rules).values()))
        yield say("Categories: {names}", "Зачётные группы: {names}", names=names)
    for category in (each for each in rules.categories if not each.qsos.is_any):
        yield say(
            "In “{name}”, only some QSOs count{which}",
            "В группе «{name}» учитываются не все связи{which}",
            name=category.in_words(),
            which=for_qsos(category.qsos, rules),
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
            whose=for_entries(rule.when, rules),
            limits=commas(
                text.fill(n=as_number(n) if isinstance(n, float | int) else n, which=for_qsos(rule.qsos, rules))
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
        yield Text("only some QSOs{which}", "не все связи{which}").fill(which=for_qsos(rule.qsos, rules))
    if rule.operating_time:
        yield time_on_air(rule.operating_time)
    if rule.best_tours:
        yield Text("the best {n} tour(s)", "лучшие туры: {n}").fill(n=rule.best_tours)


def standings_in_words(rules: Rules) -> Iterator[Text]:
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
