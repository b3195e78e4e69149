"""Runs the benchmarks named, or the usual ones, and fails if a target is missed.

Simulated contests are slow to make; BENCH_CACHE names a folder in which to keep them between runs.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import awkward, command_line, morse, recordings, served, slips

USUAL = {
    "national": command_line.national,
    "validate": command_line.validating,
    "million": command_line.against_a_bare_pass,
    "awkward": awkward.awkward,
    "slips": slips.slips,
    "served": served.national,
    "world": command_line.world,
    "served-world": served.world,
}
BENCHMARKS = USUAL | {
    "recordings": recordings.short_recordings,
    "long-recording": recordings.three_hours,
    "morse": morse.three_hours,
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"No such benchmark: {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is not compiled at each start
missed = 0
with TemporaryDirectory(prefix="qsojudge-bench-") as scratch:
    for name in sys.argv[1:] or USUAL:
        for figure in BENCHMARKS[name](Path(scratch)):
            missed += not figure.met
            verdict = f"{'met' if figure.met else 'MISSED'}: {figure.target}" if figure.target else ""
            print(f"{figure.what:72} {figure.value:>18}  {verdict}", flush=True)
sys.exit(bool(missed))
