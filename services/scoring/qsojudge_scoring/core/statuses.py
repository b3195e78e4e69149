"""Whether an entry is ranked, a check log, or removed. Removal does not cascade to partners."""

from collections import Counter
from collections.abc import Iterator

from qsojudge_api.results import Reason
from qsojudge_domain.entries import Entry, Status
from qsojudge_domain.judging.counting import SCORED
from qsojudge_domain.judging.points import credited
from qsojudge_domain.judging.serials import serial_faults, series
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.scoring import Removal
from qsojudge_domain.rules.words import qsos_in_words
from qsojudge_domain.text import Text, aside
from qsojudge_scoring.core.tallies import Account, Key, by_ruling, rulings_by_entry

_TEXTS = {
    "declared": Text("Sent as a check log.", "Отчёт прислан для контроля."),
    "late": Text("The log came after the deadline for ranking.", "Отчёт получен после срока приёма в зачёт."),
    "age": Text("An operator's age is outside the limits.", "Возраст участника не соответствует условиям допуска."),
    "power": Text("The stated power is above the limit.", "Заявленная мощность выше допустимой."),
    "place": Text(
        "The station is outside the admitted area.", "Станция находится вне территории, допущенной к зачёту."
    ),
    "too_few_qsos": Text(
        "It has {count} credited QSO(s){which}, and needs {least} to be ranked.",
        "Засчитанных связей{which}: {count}, а для зачёта нужно не меньше {least}.",
    ),
    "removed_qsos": Text(
        "{count} of {of} QSOs were removed, {share}; the threshold is {percent}%.",
        "Снято связей: {count} из {of}, {share}; порог — {percent}%.",
    ),
    "bad_serials": Text(
        "{count} serials were skipped or repeated in {of} QSOs, {share}; the threshold is {percent}%.",
        "Пропущено или повторено номеров: {count} при числе связей {of}, {share}; порог — {percent}%.",
    ),
}
_RULED: dict[str, Status] = {"checklog": "checklog", "remove": "removed", "reinstate": "ranked"}


def statuses(
    contest: Contest, stations: Stations, accounts: dict[Key, Account]
) -> dict[Key, tuple[Status, list[Reason]]]:
    rules, rulings = contest.rules, rulings_by_entry(contest)
    bad_serials: dict[str, int] = {}
    if (serial := rules.field_of_type("serial")) and any(each.kind == "bad_serials" for each in rules.removals):
        lines = contest.lines.select("entry", "part", serial.sent, series(contest.entries, rules))
        faults = serial_faults(
            lines.filter(~contest.lines["other_day"]), serial, "band_without_file" in contest.corrections
        )
        bad_serials = {call: skipped + repeated for call, skipped, repeated in faults.rows()}
    needed = {
        index: Counter(
            contest.lines.lazy()
            .filter(credited, stations.fit(rule.qsos))
            .group_by(SCORED)
            .head(rule.least_qsos)
            .select(SCORED)
            .collect()
            .iter_rows()
        )
        for index, rule in enumerate(rules.eligibility)
        if rule.least_qsos
    }

    def status(entry: Entry) -> tuple[Status, list[Reason]]:
        for ruling in reversed(rulings[entry.key]):
            if ruling.action in _RULED:
                return _RULED[ruling.action], [Reason(code="ruling", clause=None, text=by_ruling(ruling))]
        if reasons := list(_why_a_check_log(entry, rules, {index: each[entry.key] for index, each in needed.items()})):
            return "checklog", reasons
        if entry.kind != "listener":
            found = (breach(each, accounts[entry.key], bad_serials.get(entry.call, 0)) for each in rules.removals)
            if reasons := [reason for reason in found if reason]:
                return "removed", reasons
        return "ranked", []

    return {each.key: status(each) for entry in contest.entries for each in entry.scored}


def _reason(code: str, clause: str, **values: object) -> Reason:
    return Reason(code=code, clause=clause or None, text=_TEXTS[code].fill(**values))


def _why_a_check_log(entry: Entry, rules: Rules, needed: dict[int, int]) -> Iterator[Reason]:
    """`needed` is how many of the QSOs that each rule of eligibility asks for it has."""
    if entry.declared_checklog:
        yield _reason("declared", "")
    if entry.late:
        yield _reason("late", rules.deadlines.clause)
    for index, rule in enumerate(rules.eligibility):
        if not rule.when.fits(entry):
            continue
        if index in entry.facts.breaks_age_limits:
            yield _reason("age", rule.clause)
        if rule.max_watts and (
            entry.watts > rule.max_watts if entry.watts else entry.power == "HIGH" and rule.max_watts <= 100
        ):
            yield _reason("power", rule.clause)
        if rule.place and (entry.subject or entry.foreign) and not rule.place.fits(entry):
            yield _reason("place", rule.clause)
        if rule.least_qsos and needed[index] < rule.least_qsos:
            yield _reason(
                "too_few_qsos",
                rule.clause,
                count=needed[index],
                least=rule.least_qsos,
                which=aside(qsos_in_words(rule.qsos, rules)),
            )


def breach(rule: Removal, account: Account, bad_serials: int) -> Reason | None:
    count = bad_serials if rule.kind == "bad_serials" else account.removed_qsos
    of = account.judged_qsos - (0 if rule.count_no_log_as_claimed else account.no_log_qsos)
    over = 100 * count - rule.percent * of  # whole numbers, so that exactly 30% is exactly 30%
    if not of or not count or over < 0 or (over == 0 and not rule.inclusive):
        return None
    share = f"{count / of:.1%}"
    return _reason(
        rule.kind, rule.clause, count=count, of=of, percent=rule.percent, share=Text(share, share.replace(".", ","))
    )
