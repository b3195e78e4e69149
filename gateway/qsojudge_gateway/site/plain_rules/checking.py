"""How logs are checked, in plain words."""

from collections.abc import Iterator

from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.scoring import IncompleteOperators, TimesPoints
from qsojudge_domain.text import Text, aside, commas
from qsojudge_domain.verdicts import VERDICT_NAMES
from qsojudge_gateway.site import rule_terms as terms
from qsojudge_gateway.site.plain_rules.phrases import for_entries
from qsojudge_gateway.site.rule_terms import NOTHING, say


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


def checking_in_words(rules: Rules) -> Iterator[Text]:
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
                penalty.clause, n=penalty.times, whose=for_entries(penalty.when, rules),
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
