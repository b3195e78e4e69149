"""What an entrant is told about a file. It is made from that file alone, and so reveals nothing of other logs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import polars as pl

from qsojudge_api.logs import MOST_LINES_LISTED, LogProblem, Report
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.claims import unchecked
from qsojudge_domain.judging.counting import subtotal, totals
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import with_points
from qsojudge_domain.judging.repeats import with_repeats
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import claimed, is_listening, verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language
from qsojudge_domain.verdicts import Verdict
from qsojudge_ingest.core.demands import demands
from qsojudge_ingest.core.entering import enter_and_follow
from qsojudge_ingest.formats.log import Log
from qsojudge_ingest.formats.messages import MESSAGES
from qsojudge_ingest.formats.notes import Note, Refused
from qsojudge_ingest.formats.reading import Reading


def problems_of(notes: list[Note], language: Language) -> list[LogProblem]:
    groups: dict[str, list[Note]] = defaultdict(list)
    for note in notes:
        groups[note.code].append(note)
    problems = [
        LogProblem(
            code=code,
            severity=group[0].severity,
            message=group[0].text(language),
            advice=advice(language, **group[0].values) if (advice := MESSAGES[code].advice) else None,
            clause=group[0].clause or None,
            lines=sorted({note.line for note in group if note.line})[:MOST_LINES_LISTED],
            count=len(group),
        )
        for code, group in groups.items()
    ]
    return sorted(problems, key=lambda problem: problem.severity != "error")


def problems_of_refusal(refusal: Refused, language: Language) -> list[LogProblem]:
    """The refusal first, and then what was found on the way to it."""
    problems = problems_of([refusal.note, *(note for note in refusal.notes if note.severity != "repair")], language)
    problems[0].code = refusal.code
    return problems


def report_on(reading: Reading, rules: Rules | None, language: Language) -> Report:
    """For a reading of one file."""
    return reports_on(reading, rules, {0: language})[0]


def reports_on(reading: Reading, rules: Rules | None, languages: Mapping[int, Language]) -> dict[int, Report]:
    """By the files' numbers. Each is as if the file had come alone, and many take hardly longer than one."""
    reports = {
        number: Report(file=name, problems=problems_of_refusal(refusal, languages[number]))
        for number, (name, refusal) in reading.refused.items()
    }
    for logs in _with_distinct_calls(reading.logs):
        found = _findings(Reading(logs, lines=reading.lines), rules) if rules else {}
        reports |= {number: _report(log, found.get(log.call), languages[number]) for number, log in logs.items()}
    return reports


class _Findings(NamedTuple):
    entry: Entry
    claimed_score: int | None
    qsos_in_period: int
    notes: list[Note]


def _with_distinct_calls(logs: dict[int, Log]) -> Iterable[dict[int, Log]]:
    seen: Counter[str] = Counter()
    rounds: dict[int, dict[int, Log]] = defaultdict(dict)
    for number, log in logs.items():
        rounds[seen[log.call]][number] = log
        seen[log.call] += 1
    return rounds.values()


def _report(log: Log, found: _Findings | None, language: Language) -> Report:
    problems = problems_of([*log.notes, *(found.notes if found else ())], language)
    report = Report(
        file=log.name,
        call=log.call,
        format=log.format,
        encoding=log.encoding,
        part=log.part or None,
        checklog=log.header.checklog,
        operators=log.header.operators,
        coaches=log.header.coaches,
        claimed_qsos=log.claimed_qsos,
        declared_score=log.header.declared_score,
        repairs=[each for each in problems if each.severity == "repair"],
        problems=[each for each in problems if each.severity != "repair"],
    )
    if found:
        entry, report.claimed_score, report.qsos_in_period, _ = found
        report.category, report.subject = entry.category, entry.subject
        report.checklog = entry.declared_checklog or entry.late
    return report


def _findings(reading: Reading, rules: Rules) -> dict[str, _Findings]:
    contest, _ = enter_and_follow(reading, rules, [], apart=True)
    stations = Stations(contest.lines, contest.entries, rules, apart=True)
    lines = with_repeats(with_own_verdicts(contest.lines, stations), ~is_listening(contest.entries), rules)
    lines = unchecked(lines, pl.coalesce("own_verdict", "repeat_verdict", verdict(Verdict.OK)))
    in_period = dict(lines.group_by("entry").agg((claimed & pl.col("tour").is_not_null()).sum()).iter_rows())
    scores, notes = _claimed_scores(lines, stations), defaultdict(list)
    for call, note in demands({log.call: log for log in reading.logs.values()}, contest.entries, lines, rules):
        notes[call].append(note)
    return {
        each.call: _Findings(each, scores.get(each.call), in_period[each.call], notes[each.call])
        for each in contest.entries
    }


def _claimed_scores(lines: pl.DataFrame, stations: Stations) -> dict[str, int]:
    """But for those that depend on other logs."""
    rules, scores = stations.rules, Counter[str]()
    if rules.needs_header_locators:
        return {}
    sums = totals(with_points(lines, stations), stations, ~is_listening(stations.entries))
    for call, points, bonus, multiplier in sums.select("entry", "points", "bonus", "multiplier").iter_rows():
        scores[call] += subtotal(points, bonus, multiplier, rules)
    return scores
