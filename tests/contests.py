"""Small contests, written out in a test's plain sight."""

from itertools import combinations

from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge_domain.rules import parse_rules, rules_source
from qsojudge_domain.rulings import Decision

BASE = """
id = "test"
title = "Test"
start = 2026-04-25T16:00:00Z
bands = ["80m", "40m"]
modes = ["CW", "PH"]
"""
DEFAULTS = {
    "tours": 'tours = [{ length = "1h", count = 2 }]',
    "exchange": 'exchange = [{ type = "serial" }]',
    "points": "points = [{ value = 1 }]",
}


def rules_text(extra=""):
    """Two one-hour tours on 80 and 40 m, a serial, and a point a QSO, unless `extra` says otherwise."""
    given = {line.split("=")[0].strip() for line in extra.splitlines()}
    return BASE + "\n".join(line for key, line in DEFAULTS.items() if key not in given) + "\n" + extra


def rules_with(extra=""):
    return parse_rules(rules_text(extra))


def bundled(contest):
    return parse_rules(rules_source(contest))


class Played:
    """A judged contest. Each log is a list of header lines, and of QSOs as `+minutes frequency mode sent call received`."""

    def __init__(self, rules, logs, rulings=(), decisions=()):
        self.rules = bundled(rules) if isinstance(rules, str) else rules
        files = [
            example_file(
                self.rules, call, [line for line in lines if ":" in line], [line for line in lines if ":" not in line]
            )
            for call, lines in logs.items()
        ]
        judged = judge(
            self.rules,
            files,
            rulings,
            decisions=[Decision(**{"reason": "So decided."} | dict(each)) for each in decisions],
        )
        assert judged.refused == []
        self.outcome, self.results = judged.outcome, judged.outcome.results

    def entry(self, call, language="en"):
        return self.outcome.detail(call, language, personal=True)

    def verdicts(self, call):
        return [qso.verdict for qso in self.entry(call).qsos]

    def points(self, call):
        return [qso.points for qso in self.entry(call).qsos]

    def standing(self, table):
        """Each row as (place, call, score); empty if there is no such table."""
        return [
            (row.place, row.call, row.score) for each in self.results.standings if each.id == table for row in each.rows
        ]

    def flags(self, call):
        return {flag.kind: flag for flag in self.outcome.flags if flag.call == call}


def all_work_all(calls, rounds=("3520 CW",)):
    """Logs in which each pair has a QSO in each round, every QSO in a minute of its own, which is both its serials."""
    logs, minute = {call: [] for call in calls}, 0
    for where in rounds:
        for one, other in combinations(calls, 2):
            minute += 1
            logs[one].append(f"+{minute} {where} {minute} {other} {minute}")
            logs[other].append(f"+{minute} {where} {minute} {one} {minute}")
    return logs


def later(lines, minutes):
    return [f"{int(line.split()[0]) + minutes:+} {line.split(maxsplit=1)[1]}" for line in lines]


def worked(call, *qsos, header=(), sends="1"):
    """A log, and its partners' logs that agree with it. A QSO is `+minutes [frequency] [mode] call [what it sends]`."""
    logs = {call: list(header)}
    for qso in qsos:
        minute, *words = qso.split()
        khz = words.pop(0) if words[0][0].isdigit() and not words[0][1].isalpha() else "3520"
        mode = words.pop(0) if words[0].isalpha() else "CW"
        other, answer = words[0], " ".join(words[1:]) or sends
        logs[call].append(f"{minute} {khz} {mode} {sends} {other} {answer}")
        logs.setdefault(other, []).append(f"{minute} {khz} {mode} {answer} {call} {sends}")
    return logs
