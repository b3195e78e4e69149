"""Fuzzes the readers with atheris: `make fuzz`. An input that crashes or is slow is written to the current folder."""

import io
import sys
import tempfile
import time
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qsojudge_ingest", "qsojudge_domain"]):
    from bundles import message, zipped
    from contests import bundled
    from logs import ADIF, EDI, ERMAK, JSON_LOG, survives
    from qsojudge_ingest.formats.bundles import unpacked

CONTESTS = [
    None,
    *map(bundled, ("ural-2026", "region-2019", "tatarstan-vhf-2026", "north-caucasus-2017", "vogel-2025")),
]
SLOW_SECONDS = 2


def try_one(data):
    began = time.process_time()
    for file in unpacked("UA9AAA.log", io.BytesIO(data[1:]), mail_by_content=True):
        survives(file, CONTESTS[sum(data[:1]) % len(CONTESTS)])
    assert time.process_time() - began < SLOW_SECONDS, "too slow"


if __name__ == "__main__":
    seeds = [each.encode() for each in (ERMAK, EDI, ADIF, JSON_LOG, ERMAK.replace("SINGLE-OP", "SWL"))]
    seeds += [ERMAK.encode("cp1251"), zipped({"a.log": ERMAK}), message("28 Apr 2026 12:00 +0000", {"a.log": seeds[0]})]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            for contest in range(len(CONTESTS)):
                Path(corpus, f"{number}-{contest}").write_bytes(bytes([contest]) + seed)
        atheris.Setup([*sys.argv, corpus], try_one)
        atheris.Fuzz()
