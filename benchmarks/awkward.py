"""Inputs that would square a careless step, each at two sizes: four times the input must take about four times as long."""

import time

from benchmarks.measure import Figure
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge_domain.rules import parse_rules, rules_source
from qsojudge_ingest.formats.log import LogFile

RULES = parse_rules(rules_source("ural-2026"))


def _call(number):
    return "UA9" + "".join(chr(65 + number // 26**place % 26) for place in range(4))


def _two_logs(size, line):
    return [
        example_file(RULES, own, [], [line(at, other) for at in range(size)])
        for own, other in (("UA9AAA", "UA9BBB"), ("UA9BBB", "UA9AAA"))
    ]


SHAPES = {
    "two logs with each other, all lines alike": lambda size: _two_logs(
        size, lambda _, other: f"+0 3520 CW 001 MO05 {other} 001 MO05"
    ),
    "two logs with each other, no exchange agreeing": lambda size: _two_logs(
        size, lambda at, other: f"+{at % 240} 3520 CW {at % 9000 + 1} MO05 {other} {at * 7 % 9000 + 1} KO85"
    ),
    "two logs with each other, one call miscopied": lambda size: _two_logs(
        size, lambda at, other: f"+{at % 3} 3520 CW 001 MO05 {other.replace('BBB', 'BBC')} 002 MO05"
    ),
    "many logs that name one absent station": lambda size: [
        example_file(RULES, _call(at), [], ["+0 3520 CW 001 MO05 RZ9ZZ 001 MO05"]) for at in range(size // 4)
    ],
    "one enormous line": lambda size: [
        LogFile(
            "log",
            _two_logs(1, lambda _, other: f"+0 3520 CW 1 MO05 {other} 1 MO05")[0].data
            + b"\nQSO: "
            + b"3520 " * size * 50,
        )
    ],
}


def awkward(_scratch):
    for name, shape in SHAPES.items():
        seconds = []
        for size in (400, 8000, 32000):  # the first warms up
            files, started = shape(size), time.perf_counter()
            assert judge(RULES, files).outcome.entries
            seconds.append(time.perf_counter() - started)
        ratio = seconds[2] / seconds[1]
        yield Figure(f"{name}, 4 times as large", f"{seconds[2]:.2f} s, {ratio:.1f}×", "at most 6×", ratio <= 6)
