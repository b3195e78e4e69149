"""A log as JSON, for loggers and for typing one in. A QSO's `line` is its number in the list, from 1."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated

from pydantic import Field, ValidationError

from qsojudge_api.json_log import JsonLog, JsonQso
from qsojudge_domain import bands
from qsojudge_domain.entries import Word
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_ingest.formats import cabrillo, qso_lines, tokens
from qsojudge_ingest.formats.log import Context, Log
from qsojudge_ingest.formats.notes import Note, Refused

MARK = re.compile(r'\A\s*\{\s*"')
_ISO_UTC = re.compile(r"(\S+)T([0-9:]{4,8})(?:\.[0-9]+)?(?:Z|\+00:?00)?")
_WITH_OFFSET = re.compile(r"[0-9-]{8,10}[T ][0-9:.]{4,15} ?[+-][0-9:]{2,5}")


class _Qso(JsonQso):
    mode: Word = ""  # a contest of one mode needs none


class _Log(JsonLog):
    qsos: Annotated[list[_Qso], Field(max_length=MAX_LOG_LINES, fail_fast=True)]  # type: ignore[assignment]


def read(log: Log, text: str, context: Context) -> None:
    try:
        given = _Log.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] == "too_long" and first["loc"] == ("qsos",):
            raise Refused("too_many_lines", limit=MAX_LOG_LINES) from error
        key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in first["loc"])[1:200]
        refusal = Refused("not_a_log", "bad_json", reason=f"{key}: {first['msg']}" if key else first["msg"])
        refusal.notes = [Note("cut_short")] * ("EOF while parsing" in first["msg"])
        raise refusal from error
    tags = {
        "CALLSIGN": given.call, "CONTEST": given.contest, "CATEGORY": given.category, "LOCATION": given.location,
        "GRID-LOCATOR": given.locator, "CLUB": given.club, "EMAIL": given.email,
    }  # fmt: skip
    for tag, value in tags.items():
        if value and value.strip():
            cabrillo.read_tag(log, tag, value.strip())
    log.header.operators, log.header.coaches, log.header.watts = given.operators, given.coaches, given.watts
    if listener := context.is_listener(log.header):
        log.header.set_listeners_number()
    own = log.header.call or "?"
    lines = ((number, _as_line(qso, own)) for number, qso in enumerate(given.qsos, 1))
    qso_lines.read(log, lines, context, listener)


def blanked(text: str, unreadable: Collection[int]) -> str:
    log = _Log.model_validate_json(text)
    for number in unreadable:
        qso = log.qsos[number - 1]
        qso.frequency = qso.mode = qso.time = qso.sent = qso.call = qso.received = "?"
    for qso in log.qsos:
        qso.mode = qso.mode if bands.parse_mode(tokens.without_stray_signs(qso.mode.strip(), set())) else "?"
    return log.model_dump_json(exclude={"operators", "coaches", "email"})


def _date_and_time(written: str) -> str:
    """In UTC, as on a Cabrillo line."""
    if _WITH_OFFSET.fullmatch(written):
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(written.replace(" +", "+").replace(" -", "-"))
            if moment.tzinfo:
                return f"{moment.astimezone(UTC):%Y-%m-%d %H%M}"
    if match := _ISO_UTC.fullmatch(written):
        return f"{match[1]} {match[2][:5].replace(':', '')}"
    return written.removesuffix(" UTC").replace("T", " ")


def _as_line(qso: JsonQso, own: str) -> str:
    frequency = qso.frequency.replace(" ", "") if isinstance(qso.frequency, str) else f"{qso.frequency:.10g}"
    time = _date_and_time(qso.time.strip())
    # An empty value holds its place, so that the others do not slide into it.
    words = [each.strip() or "?" for each in (frequency, qso.mode, time, own, qso.sent, qso.call, qso.received)]
    words += [] if qso.transmitter is None else [str(qso.transmitter)]
    return f"{'X-' if qso.excluded else ''}QSO: {' '.join(words)}"
