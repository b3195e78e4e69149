"""Flags: what a regulation says may happen, what needs human evidence, and doubts that a log cannot settle."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from qsojudge_api.results import Cost, Flag
from qsojudge_domain import callsigns, places
from qsojudge_domain.columns import WORD
from qsojudge_domain.entries import RANK_NAMES, RANKS, REFUSED_KINDS, Entry, refused_calls
from qsojudge_domain.judging.frequencies import coarse_frequency_lines
from qsojudge_domain.judging.own_log import inside
from qsojudge_domain.lines import Contest, for_each_word, has_verdict, looked_up, of_this_contest
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules import flags as schema
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text, joined, listed
from qsojudge_domain.times import moment_in_words
from qsojudge_domain.verdicts import Verdict
from qsojudge_scoring.core.standings import Ranked

_TEXTS = {
    "operator_count": Text(
        "The header lists {count} operator(s), which does not fit the category.",
        "Число операторов в заголовке ({count}) не соответствует зачётной группе.",
    ),
    "district_digit": Text(
        "The call belongs to {home} and the station is in {actual}, but the call lacks that district's digit after a slash.",
        "Позывной относится к {home}, станция находится в {actual}, но номер округа через дробь не передавался.",
    ),
    "birth_date": Text("An operator's full date of birth is not given.", "Не указана полная дата рождения участника."),
    "rank_below": Text(
        "An operator states no sports rank, or one below {rank}.",
        "Спортивный разряд участника не указан или ниже {rank}.",
    ),
    "coarse_frequencies": Text(
        "Frequencies are not given to 1 kHz (lines: {count}).",
        "Частоты указаны не с точностью до 1 кГц (строк: {count}).",
    ),
    "forbidden_frequency": Text("QSOs on forbidden frequencies: {count}.", "Связей на запрещённых частотах: {count}."),
    "inside_segments": Text("QSOs within {segments} kHz: {count}.", "Связей в полосе {segments} кГц: {count}."),
    "outside_segments": Text("QSOs outside {segments} kHz: {count}.", "Связей вне полос {segments} кГц: {count}."),
    "out_of_period": Text("QSOs outside the contest's time: {count}.", "Связей вне времени соревнования: {count}."),
    "age_mismatch": Text(
        "The sent age disagrees with the oldest operator's year of birth (lines: {count}).",
        "Переданный возраст не соответствует году рождения старшего участника (строк: {count}).",
    ),
    "unknown_value": Text(
        "A received value is none of those that the rules know (lines: {count}).",
        "Принято значение, не предусмотренное регламентом (строк: {count}).",
    ),
    "locator_changes": Text(
        "The sent locator changes during the contest (lines: {count}).",
        "Переданный локатор меняется по ходу соревнования (строк: {count}).",
    ),
    "log_owed": Text(
        "A leader's log was due by {due}, and came later.",
        "Отчёт претендента нужен был до {due} и получен позже.",
    ),
    "screenshot_owed": Text(
        "A screenshot of the station's location is owed, and none has come in time.",
        "Требуется скриншот местоположения станции; в срок он не получен.",
    ),
    "recording_owed": Text(
        "A recording is owed, and none has come in time.", "Требуется аудиозапись; в срок она не получена."
    ),
    "age_unknown": Text(
        "The log does not show that every operator's age is within the limits.",
        "Из отчёта не видно, что возраст всех участников соответствует условиям допуска.",
    ),
    "power_unknown": Text(
        "The log does not show that the power is within the limit.",
        "Из отчёта не видно, что мощность не выше допустимой.",
    ),
    "place_unknown": Text("The log does not show where the station is.", "Из отчёта не видно, где находится станция."),
    "locator_unknown": Text(
        "The header gives no locator, so no QSO with this station gets points for distance. Correct the entry.",
        "В заголовке нет локатора, поэтому связи с этой станцией не дают очков за расстояние. Исправьте данные участника.",
    ),
    "no_transmitters": Text(
        "No line names its transmitter, so the limit for each transmitter was not applied.",
        "В строках не указан передатчик, поэтому ограничение для каждого передатчика не проверялось.",
    ),
    "works_itself": Text(
        "The log has a QSO with its own call. Logs are not cross-checked, so it counts unless it is struck.",
        "В отчёте есть связь с собственным позывным. Отчёты не сверяются, поэтому она засчитана, пока судья её не снимет.",
    ),
    "costs": Text("QSOs that others lose by it: {costs}.", "Связи, которые из-за этого теряют другие: {costs}."),
    "no_standing": Text(
        "The entry fits no standing; check its category and subject.",
        "Участник не попадает ни в один зачёт; проверьте зачётную группу и субъект.",
    ),
}


_ABOUT_PEOPLE = ("age_unknown", "birth_date", "rank_below", "recording_owed", "screenshot_owed")
"""Not raised where the data has been erased."""


def raise_flags(contest: Contest, competing: list[Entry], ranked: list[Entry], tables: list[Ranked]) -> list[Flag]:
    flags = [flag for entry in competing for flag in _eligibility_doubts(entry, contest.rules)]
    standing = {(row.call, row.part or "") for each in tables for row in each.table.rows}
    left_out = {entry.call: entry for entry in ranked if entry.key not in standing}
    flags += [_flag(entry, "no_standing", "") for entry in left_out.values()]
    flags += _with_no_transmitters(contest, competing)
    flags += [] if contest.rules.checking.cross_check else _working_itself(contest)
    if contest.rules.needs_header_locators:
        flags += [
            _flag(entry, "locator_unknown", "")
            for entry in contest.entries
            if not entry.locator and entry.kind != "listener"
        ]
    flags += [Flag(call=entry.call, **dict(remark)) for entry in contest.entries for remark in entry.remarks]
    flags += _of_notices(contest)
    for rule in contest.rules.flags:
        calls = leaders(rule.leaders, tables) if rule.leaders else None
        entries = [entry for entry in competing if rule.when.fits(entry) and (calls is None or entry.call in calls)]
        evidence = _evidence(rule, entries, contest)
        if evidence is None:
            flags += [flag for entry in entries if (flag := _from_the_header(rule, entry, contest.rules))]
            continue
        lines = dict(evidence.group_by("entry").agg("line").iter_rows())
        tolerated = rule.more_than if isinstance(rule, schema.OutOfPeriod) else 0
        segments = rule.segments if isinstance(rule, schema.SegmentFlag) else ()
        spans = listed([f"{each.low:g}–{each.high:g}" for each in segments])
        flags += [
            _flag(entry, rule.kind, rule.clause, found, count=len(found), segments=spans)
            for entry in entries
            if len(found := lines.get(entry.call, [])) > tolerated
        ]
    erased = {entry.call for entry in competing if entry.personal.erased}
    return [flag for flag in flags if not (flag.call in erased and flag.kind in _ABOUT_PEOPLE)]


def _of_notices(contest: Contest) -> Iterator[Flag]:
    """A refused log's says which QSOs it could have confirmed."""
    refused, costs = refused_calls(contest.notices), defaultdict(list)
    lost = (
        contest.lines.lazy()
        .filter(has_verdict(Verdict.NO_LOG), pl.col("call").is_in(refused))
        .group_by("call", "entry")
        .len()
    )
    for call, entry, qsos in (
        lost.sort("len", "entry", descending=[True, False]).collect().iter_rows() if refused else ()
    ):
        costs[call].append(Cost(call=entry, qsos=qsos, removed=False))
    for notice in contest.notices:
        flag = Flag(**dict(notice))
        if notice.kind in REFUSED_KINDS and (own := costs[notice.call]):
            said = _TEXTS["costs"].fill(costs=listed([f"{each.call} ({each.qsos})" for each in own]))
            flag.costs, flag.text = own, joined(" ", [flag.text, said])
        yield flag


def _working_itself(contest: Contest) -> Iterator[Flag]:
    found = contest.lines.filter(pl.col("call") == pl.col("entry"), has_verdict(Verdict.OK))
    for call, lines in found.group_by("entry").agg("line").sort("entry").iter_rows():
        yield Flag(call=call, kind="works_itself", clause=None, text=_TEXTS["works_itself"], lines=lines)


def _with_no_transmitters(contest: Contest, entries: list[Entry]) -> Iterator[Flag]:
    for rule in contest.rules.all_limits:
        if "transmitter" in getattr(rule, "per", ()) or getattr(rule, "signals", "") == "each_transmitter":
            named = set(
                contest.lines.lazy()
                .filter(pl.col("transmitter").is_not_null())
                .select("entry")
                .unique()
                .collect()["entry"]
            )
            yield from (
                _flag(each, "no_transmitters", rule.clause)
                for each in entries
                if each.call not in named and rule.when.fits(each)
            )


def leaders(rule: schema.Leaders, tables: list[Ranked]) -> set[str]:
    high_ranks = RANKS[RANKS.index(rule.or_rank) :] if rule.or_rank else ()
    return {
        row.call
        for each in tables
        for row, position in zip(each.table.rows, each.positions, strict=True)
        if (each.is_among(rule.standings) and position <= rule.places) or row.sports_rank in high_ranks
    }


def _flag(entry: Entry, kind: str, clause: str, lines: list[int] | None = None, **values: object) -> Flag:
    return Flag(call=entry.call, kind=kind, clause=clause or None, text=_TEXTS[kind].fill(**values), lines=lines or [])


def _eligibility_doubts(entry: Entry, rules: Rules) -> Iterator[Flag]:
    ages = [person.age_in(rules.start.year) for person in entry.personal.operators]
    for rule in rules.eligibility:
        if not rule.when.fits(entry):
            continue
        if (rule.min_age or rule.max_age) and (not ages or None in ages):
            yield _flag(entry, "age_unknown", rule.clause)
        if rule.max_watts and not entry.watts and {"QRP": 5, "LOW": 100}.get(entry.power or "", 1e9) > rule.max_watts:
            yield _flag(entry, "power_unknown", rule.clause)
        if rule.place and not (entry.subject or entry.foreign):
            yield _flag(entry, "place_unknown", rule.clause)


def _from_the_header(rule: schema.Flag, entry: Entry, rules: Rules) -> Flag | None:
    operators = entry.personal.operators
    values: dict[str, object] = {}
    if isinstance(rule, schema.OperatorCount):
        raised = not 2 <= len(operators) <= rule.most if entry.kind == "multi" else len(operators) != 1
        values = {"count": len(operators)}
    elif isinstance(rule, schema.RankBelow):
        raised = not operators or any(RANKS.index(each.rank or "none") < RANKS.index(rule.rank) for each in operators)
        values = {"rank": RANK_NAMES[rule.rank]}
    elif isinstance(rule, schema.Owed):
        due = rules.due(rule.by)
        if rule.kind == "log_owed":
            raised = not all(in_time(file.received_at, due) for file in entry.files if file.received_at)
            values = {"due": moment_in_words(due)} if raised and due else {}
        else:
            raised = not any(in_time(moment, due) for moment in entry.evidence.get(rule.kind.removesuffix("_owed"), []))
    elif rule.kind == "district_digit":
        home = places.subjects(rules.places.subjects).of_call(entry.call)
        districts = (home and home.district) or "", entry.district or ""
        signed = [places.DISTRICT_BY_DIGIT.get(suffix) for suffix in callsigns.suffixes(entry.alias or entry.call)]
        raised = all(districts) and entry.district not in (districts[0], *signed)
        names = (places.DISTRICT_NAMES.get(district, district) for district in districts)
        values = dict(zip(("home", "actual"), names, strict=True))
    else:
        raised = not operators or any(person.birth_date is None for person in operators)
    return _flag(entry, rule.kind, rule.clause, None, **values) if raised else None


def _evidence(rule: schema.Flag, entries: list[Entry], contest: Contest) -> pl.DataFrame | None:
    """The `entry` and `line` of each line that counts towards a flag. None for a flag that no line decides."""
    rules = contest.rules
    lines = contest.lines.lazy().filter(of_this_contest, pl.col("entry").is_in([entry.call for entry in entries]))
    age, locator = rules.field_of_type("age"), rules.field_of_type("locator")
    if isinstance(rule, schema.SegmentFlag):
        counts = inside(rule.segments) if rule.kind == "inside_segments" else ~inside(rule.segments)
    elif rule.kind == "forbidden_frequency":
        counts = has_verdict(Verdict.FORBIDDEN_FREQUENCY)
    elif rule.kind == "out_of_period":
        counts = has_verdict(Verdict.OUT_OF_PERIOD)
    elif rule.kind == "coarse_frequencies":
        counts = coarse_frequency_lines("entry") & pl.col("written").is_null()  # a mended band has no frequency
    elif rule.kind == "unknown_value":
        unknown = (
            for_each_word(contest.lines, field.received, field.is_unknown, pl.Boolean())
            for field in rules.exchange
            if field.values
        )
        counts = has_verdict(Verdict.OK) & pl.any_horizontal(pl.lit(False), *unknown)
    elif rule.kind == "locator_changes" and locator:
        counts = pl.col(locator.sent) != pl.col(locator.sent).drop_nulls().first().over("entry")
    elif rule.kind == "age_mismatch" and age:
        ages = {entry.call: [each.age_in(rules.start.year) for each in entry.personal.operators] for entry in entries}
        oldest = {call: str(max(filter(None, known))) for call, known in ages.items() if known and all(known)}
        counts = pl.col(age.sent) != looked_up("entry", oldest, WORD)
    else:
        return None
    return lines.filter(counts).select("entry", "line").collect()
