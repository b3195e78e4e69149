"""`qsojudge judge`, start-up included."""

import sys

from benchmarks.measure import QSOJUDGE, Figure, against, cost_of, costs_of, simulated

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
    tables, as_json, out = costs_of([judge, [*judge, "--json"], [*judge, "--out", scratch / "out"]], times=5)
    for what, cost in (("tables", tables), ("--json", as_json)):
        yield Figure(f"judge, 300 logs of 300 lines, {what}", f"{cost.seconds:.2f} s", "under 3 s", cost.seconds < 3)
    yield against("judge --out, against judge", out.seconds, tables.seconds, 2)


def validating(scratch):
    validate = [*QSOJUDGE, "validate", min(simulated(scratch, 300, 300).iterdir())]
    commands = [[sys.executable, "-c", "import polars"], validate, [*validate, "--contest", "ural-2026"]]
    polars, plain, in_a_contest = (each.seconds for each in costs_of(commands, times=7))
    yield against("validate, one log, against importing Polars", plain, polars, 2)
    yield against("the same with --contest", in_a_contest, polars, 2)


def against_a_bare_pass(scratch):
    logs = simulated(scratch, 2000, 500)
    commands = [[sys.executable, "-c", BARE_PASS, logs], judging(logs), [*judging(logs), "--json"]]
    bare, tables, as_json = (each.seconds for each in costs_of(commands, times=5))
    yield Figure("2,000 logs of 500 lines: one bare pass", f"{bare:.2f} s")
    yield against("judge", tables, bare, 4)
    yield against("judge --json, with a sentence for every line", as_json, bare, 6)
    yield against("PyPI's cabrillo, parsing only", cost_of([sys.executable, "-c", CABRILLO, logs]).seconds, bare)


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
