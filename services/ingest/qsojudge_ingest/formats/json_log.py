"""A log as JSON, for loggers and for typing one in. A QSO's `line` is its number in the list, from 1."""

import re

from pydantic import ValidationError

from qsojudge_api.json_log import JsonLog, JsonQso
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_ingest.formats import cabrillo
from qsojudge_ingest.formats.log import Context, Log
from qsojudge_ingest.formats.notes import Refused

MARK = re.compile(r'\A\s*\{\s*"')
_ISO_UTC = re.compile(r"(\S+)T([0-9:]{4,8})(?:\.[0-9]+)?(?:Z|\+00:?00)?")


def read(log: Log, text: str, context: Context) -> None:
    try:
        given = JsonLog.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] == "too_long" and first["loc"] == ("qsos",):
            raise Refused("too_many_lines", limit=MAX_LOG_LINES) from error
        key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in first["loc"])[1:200]
        raise Refused("not_a_log", "bad_json", reason=f"{key}: {first['msg']}" if key else first["msg"]) from error
    tags = {
        "CALLSIGN": given.call, "CONTEST": given.contest, "CATEGORY": given.category, "LOCATION": given.location,
        "GRID-LOCATOR": given.locator, "CLUB": given.club, "EMAIL": given.email,
    }  # fmt: skip
    for tag, value in tags.items():
        if value and value.strip():
            cabrillo.read_tag(log.header, tag, value.strip())
    log.header.operators, log.header.coaches, log.header.watts = given.operators, given.coaches, given.watts
    own = log.header.call or "?"
    lines = ((number, _as_line(qso, own)) for number, qso in enumerate(given.qsos, 1))
    cabrillo.read_qsos(log, lines, context, context.is_listener(log.header))


def _as_line(qso: JsonQso, own: str) -> str:
    frequency = qso.frequency.replace(" ", "") if isinstance(qso.frequency, str) else f"{qso.frequency:.10g}"
    time = (
        f"{match[1]} {match[2][:5].replace(':', '')}"
        if (match := _ISO_UTC.fullmatch(qso.time))
        else qso.time.replace("T", " ")
    )
    # An empty value holds its place, so that the others do not slide into it.
    words = [each.strip() or "?" for each in (frequency, qso.mode, time, own, qso.sent, qso.call, qso.received)]
    return f"{'X-' if qso.excluded else ''}QSO: {' '.join(words)}"
