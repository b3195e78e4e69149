"""What an entrant is told about a file. It is made from that file alone, and so reveals nothing of other logs."""

from collections import defaultdict

import polars as pl

from qsojudge_api.logs import MOST_LINES_LISTED, LogProblem, Report
from qsojudge_domain.entries import Entry
from qsojudge_domain.judging.claims import unchecked
from qsojudge_domain.judging.counting import subtotal, totals
from qsojudge_domain.judging.own_log import with_own_verdicts
from qsojudge_domain.judging.points import with_points
from qsojudge_domain.judging.repeats import with_repeats
from qsojudge_domain.judging.stations import Stations
from qsojudge_domain.lines import Contest, claimed, verdict
from qsojudge_domain.rules import Rules
from qsojudge_domain.text import Language
from qsojudge_domain.verdicts import Verdict
from qsojudge_ingest.core.demands import demands
from qsojudge_ingest.core.entering import enter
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
    if reading.refused:
        name, refusal = reading.refused[0]
        return Report(file=name, problems=problems_of_refusal(refusal, language))
    log = reading.logs[0]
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
    )
    notes = log.notes
    if rules:
        contest = enter(reading, rules, [])
        entry, stations = contest.entries[0], Stations.of(contest)
        lines = _as_if_confirmed(contest, stations)
        report.category, report.subject, report.checklog = (
            entry.category,
            entry.subject,
            entry.declared_checklog or entry.late,
        )
        report.claimed_score = _claimed_score(lines, entry, stations)
        report.qsos_in_period = lines.filter(claimed)["tour"].count()
        notes = [*notes, *demands(log, entry, lines, rules)]
    found = problems_of(notes, language)
    report.repairs = [each for each in found if each.severity == "repair"]
    report.problems = [each for each in found if each.severity != "repair"]
    return report


def _as_if_confirmed(contest: Contest, stations: Stations) -> pl.DataFrame:
    lines = with_own_verdicts(contest.lines, stations)
    lines = with_repeats(lines, pl.lit(contest.entries[0].kind != "listener"), contest.rules)
    return unchecked(lines, pl.coalesce("own_verdict", "repeat_verdict", verdict(Verdict.OK)))


def _claimed_score(lines: pl.DataFrame, entry: Entry, stations: Stations) -> int | None:
    """None where it depends on other logs."""
    if entry.kind == "listener" or stations.rules.needs_header_locators:
        return None
    sums = totals(with_points(lines, stations), stations).select("points", "bonus", "multiplier")
    return sum(subtotal(points, bonus, multiplier, stations.rules) for points, bonus, multiplier in sums.iter_rows())
