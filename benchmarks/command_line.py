"""`qsojudge judge`, start-up included."""

import sys

from benchmarks.measure import QSOJUDGE, Figure, cost_of, costs_of, simulated

BARE_PASS = """
import os, sys
for name in os.listdir(sys.argv[1]):
    with open(os.path.join(sys.argv[1], name), encoding="utf-8", errors="replace") as file:
        for line in file:
            line.split()
"""
# It gives a whole log up at the first faulty line, so it is handed the lines one by one.
CABRILLO = """
import contextlib, pathlib, sys
from cabrillo.parser import parse_qso
for path in pathlib.Path(sys.argv[1]).iterdir():
    for line in path.read_text("utf-8", "replace").splitlines():
        if line.startswith("QSO:"):
            with contextlib.suppress(Exception):
                parse_qso(line[4:].strip(), True)
"""


def judging(logs, contest="ural-2026"):
    return [*QSOJUDGE, "judge", contest, logs]


def national(scratch):
    judge = judging(simulated(scratch, 300, 300))
    for what, cost in zip(("tables", "--json"), costs_of([judge, [*judge, "--json"]], times=5), strict=True):
        yield Figure(f"judge, 300 logs of 300 lines, {what}", f"{cost.seconds:.2f} s", "under 3 s", cost.seconds < 3)


def against_a_bare_pass(scratch):
    logs = simulated(scratch, 2000, 500)
    bare, tables, as_json = costs_of(
        [[sys.executable, "-c", BARE_PASS, logs], judging(logs), [*judging(logs), "--json"]], times=5
    )

    def against(what, cost, most=None):
        ratio = cost.seconds / bare.seconds
        return Figure(
            f"2,000 logs of 500 lines: {what}",
            f"{cost.seconds:.2f} s, {ratio:.1f}×",
            most and f"at most {most}×",
            not most or ratio <= most,
        )

    yield against("one bare pass", bare)
    yield against("judge", tables, 8)
    yield against("judge --json, with a sentence for every line", as_json)
    yield against("PyPI's cabrillo, parsing only", cost_of([sys.executable, "-c", CABRILLO, logs]))


def world(scratch):
    world = judging(simulated(scratch, contest="cq-ww-cw-2024"), "cq-ww-cw-2024")
    million, whole = costs_of([judging(simulated(scratch, 2000, 500)), world], times=3)
    ratio = whole.seconds / million.seconds
    yield Figure(
        "judge, CQ WW of 8,500 logs, against a million lines",
        f"{whole.seconds:.1f} s, {ratio:.1f}×",
        "at most 6.5×",
        ratio <= 6.5,
    )
    yield Figure("its peak memory", f"{whole.gigabytes:.2f} GB", "under 4 GB", whole.gigabytes < 4)
