"""Fuzzes the readers with atheris: `make fuzz`. An input that crashes or is slow is written to the current folder."""

import io
import re
import sys
import tempfile
import time
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qsojudge_ingest", "qsojudge_domain"]):
    from bundles import message, zipped
    from contests import bundled
    from logs import ADIF, EDI, ERMAK, JSON_LOG, as_adx, as_docx, as_html, as_rtf, survives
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
    texts = [
        as_rtf(ERMAK), as_html(ERMAK), as_adx(ADIF), ERMAK * 2, EDI + EDI.replace("145 MHz", "70 cm"),
        EDI.replace("\n", ";;;\n"), re.sub(" +", ";", ERMAK), ERMAK.replace(" MO06", "\nMO06 tnx").replace("N:", "N"),
        ADIF.replace("<SRX_STRING:8>007 MO06", "<SRX:1>7<QTH:8>Ufa MO06<APP_N1MM_CLAIMEDQSO:1>0"),
    ]  # fmt: skip
    seeds += [as_docx(ERMAK), *map(str.encode, texts)]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            for contest in range(len(CONTESTS)):
                Path(corpus, f"{number}-{contest}").write_bytes(bytes([contest]) + seed)
        atheris.Setup([*sys.argv, corpus], try_one)
        atheris.Fuzz()
