"""`qsojudge judge`, start-up included."""

from benchmarks.measure import QSOJUDGE, Figure, cost_of, simulated


def national(scratch):
    judge = [*QSOJUDGE, "judge", "ural-2026", simulated(scratch, 300, 300)]
    for what, command in (("tables", judge), ("--json", [*judge, "--json"])):
        seconds = cost_of(command, times=5).seconds
        yield Figure(f"judge, 300 logs of 300 lines, {what}", f"{seconds:.2f} s", "under 3 s", seconds < 3)
