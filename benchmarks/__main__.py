"""Runs the benchmarks named, or all, and fails if a target is missed."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import command_line, recordings

BENCHMARKS = {
    "national": command_line.national,
    "recordings": recordings.short_recordings,
    "long-recording": recordings.three_hours,
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"No such benchmark: {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}")
missed = 0
with TemporaryDirectory(prefix="qsojudge-bench-") as scratch:
    for name in sys.argv[1:] or BENCHMARKS:
        for figure in BENCHMARKS[name](Path(scratch)):
            missed += not figure.met
            verdict = f"{'met' if figure.met else 'MISSED'}: {figure.target}" if figure.target else ""
            print(f"{figure.what:72} {figure.value:>18}  {verdict}", flush=True)
sys.exit(bool(missed))
