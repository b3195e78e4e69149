"""What the benchmarks share."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

QSOJUDGE = [sys.executable, "-m", "qsojudge"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


@dataclass(frozen=True)
class Figure:
    what: str
    value: str
    target: str = ""
    met: bool = True


def against(what, seconds, base, most=None):
    ratio = seconds / base
    value = f"{seconds:.{3 if seconds < 1 else 1}f} s, {ratio:.{2 if ratio < 1 else 1}f}×"
    return Figure(what, value, f"at most {most}×" if most else "", not most or ratio <= most)


def cost_of(command):
    """The wall time of a fresh process, start-up included, and its peak memory."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return Cost(time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)


def costs_of(commands, times):
    """Each one's median time. They take turns, so that a slow spell of the machine falls on all."""
    rounds = [[cost_of(command) for command in commands] for _ in range(times)]
    return [
        Cost(statistics.median(each.seconds for each in costs), max(each.gigabytes for each in costs))
        for costs in zip(*rounds, strict=True)
    ]


def simulated(scratch, logs=None, qsos=None, contest="ural-2026"):
    """The folder of a simulated contest's logs, made on first use."""
    folder = Path(os.environ.get("BENCH_CACHE") or scratch) / (f"{logs}x{qsos}" if logs else contest)
    if not folder.exists():
        size = ["--logs", str(logs), "--qsos", str(qsos)] if logs else []
        cost_of([*QSOJUDGE, "simulate", contest, *size, "--out", folder])
    return folder / "logs"
