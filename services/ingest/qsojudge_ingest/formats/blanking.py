"""A file with nothing left in it but its QSOs and the header lines that judging needs. Every line keeps its number."""

from collections.abc import Collection

from qsojudge_api.json_log import JsonLog
from qsojudge_api.logs import Format
from qsojudge_ingest.formats import adif, cabrillo, edi
from qsojudge_ingest.formats.decoding import decode


def blanked(data: bytes, form: Format, readable: Collection[int], unreadable: Collection[int]) -> bytes:
    """An unreadable line may hold anything, so only the fact of it stays."""
    text = decode(data).text
    if form == "json":
        return _json(text, unreadable).encode()
    if form == "adif":
        return adif.blanked(text).encode()
    blank = cabrillo.blanked_line if form == "cabrillo" else edi.blanked_line
    lines = (blank(line, number in readable, number in unreadable) for number, line in enumerate(text.split("\n"), 1))
    return ("\n".join(lines).rstrip() + "\n").encode()


def _json(text: str, unreadable: Collection[int]) -> str:
    log = JsonLog.model_validate_json(text)
    for number in unreadable:
        qso = log.qsos[number - 1]
        qso.frequency = qso.mode = qso.time = qso.sent = qso.call = qso.received = "?"
    return log.model_dump_json(exclude={"operators", "coaches", "email"})
