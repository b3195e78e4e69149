"""What the benchmarks share."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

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


def cost_of(command, times=1):
    """The median wall time of a fresh process, start-up included, and its peak memory."""
    seconds, peak = [], 0
    for _ in range(times):
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - started)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RuntimeError(f"{command} failed")
        peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    return Cost(statistics.median(seconds), peak / 1e9)


def simulated(scratch, logs, qsos):
    """The folder of a simulated contest's logs, made on first use."""
    folder = scratch / f"{logs}x{qsos}"
    if not folder.exists():
        cost_of([*QSOJUDGE, "simulate", "ural-2026", "--logs", str(logs), "--qsos", str(qsos), "--out", folder])
    return folder / "logs"
