"""ADIF (.adi). It has no header for a station, so the call and the subject come from the records."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from qsojudge_domain import bands, callsigns, locators
from qsojudge_domain.bands import Frequency
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_ingest.formats import people, tokens
from qsojudge_ingest.formats.grammar import MAX_WORDS, grammar_of
from qsojudge_ingest.formats.log import Context, Log, Row
from qsojudge_ingest.formats.notes import Refused, Unreadable

Record = dict[str, str]

MARK = re.compile(r"<(?:EOH>|EOR>|CALL:[0-9]|ADIF_VER:[0-9])", re.IGNORECASE)
_TAG = re.compile(r"<(\w{1,60})(?::([0-9]{1,8})(?::\w)?)?>")
# Where each type of exchange field may stand: in what was sent, and in what was received.
_HOMES = {
    "rst": ("RST_SENT", "RST_RCVD"),
    "serial": ("STX", "SRX"),
    "locator": ("MY_GRIDSQUARE", "GRIDSQUARE"),
    "region": ("MY_STATE", "STATE"),
    "number": ("MY_CQ_ZONE", "CQZ"),
    "age": ("", "AGE"),
    "class": ("", "CLASS"),
}
_SHOWN = (
    "FREQ", "BAND", "MODE", "QSO_DATE", "TIME_ON", "STATION_CALLSIGN", "RST_SENT", "STX", "STX_STRING", "MY_GRIDSQUARE",
    "CALL", "RST_RCVD", "SRX", "SRX_STRING", "GRIDSQUARE",
)  # fmt: skip
_ALSO_READ = ("TIME_OFF", "APP_N1MM_EXCHANGE1", "CONTEST_ID", "TX_PWR")


def read(log: Log, text: str, context: Context) -> None:
    records = list(_records(text))
    if len({line for line, _ in records}) < len(records):
        records = list(enumerate((record for _, record in records), 1))
        log.note("numbered_by_record")
    _read_header(log, [record for _, record in records])
    for number, record in records:
        # A record may hold the other operator's name and address, and a line's text ends up in public reports.
        shown = " ".join(" ".join(record[name] for name in _SHOWN if name in record).split())
        repairs: set[str | None] = set()
        try:
            log.add(number, shown, _read_record(record, context, repairs), repairs)
        except Unreadable as fault:
            log.add_unreadable(number, shown, fault)


def _records(text: str) -> Iterator[tuple[int, Record]]:
    """Each record, with the line on which it begins. Loggers count a length in bytes or in letters; either is taken."""
    record: Record = {}
    line, counted_to, count = 1, 0, 0
    for tag, following in pairwise(_tags(text)):
        assert tag is not None
        name = tag[1].upper()
        if name in ("EOH", "EOR"):
            if name == "EOR" and record:
                count += 1
                if count > MAX_LOG_LINES:
                    raise Refused("too_many_lines", limit=MAX_LOG_LINES)
                yield line, record
            record = {}
        elif tag[2] and len(record) < 200:
            if not record:
                line, counted_to = line + text.count("\n", counted_to, tag.start()), tag.start()
            end = min(tag.end() + min(int(tag[2]), 200), following.start() if following else len(text))
            if value := text[tag.end() : end].strip():
                record[name] = value
    if "CALL" in record:  # the file ends without its last <EOR>
        yield line, record


def blanked(text: str) -> str:
    """Each record on the line where it began, with only the fields that are read and name nobody."""
    kept = {*_SHOWN, *(name for names in _HOMES.values() for name in names), *_ALSO_READ}
    written, at = ["<EOH>"], 1
    for line, record in _records(text):
        fields = {name: " ".join(value.split()) for name, value in record.items() if name in kept}
        fields |= {
            name: record[name]
            for name in ("OPERATOR", "OWNER_CALLSIGN")
            if callsigns.is_callsign(callsigns.latin(record.get(name, "")))
        }
        written += [
            "\n" * (line - at),
            *(f"<{name}:{len(value)}>{value}" for name, value in (fields or {"CALL": "?"}).items()),
            "<EOR>",
        ]
        at = line
    return "".join(written)


def _tags(text: str) -> Iterator[re.Match[str] | None]:
    yield from _TAG.finditer(text)
    yield None


def _read_header(log: Log, records: list[Record]) -> None:
    def usual(*names: str) -> str:
        values = (Counter(each[name] for each in records if name in each) for name in names)
        return next((" ".join(counts.most_common(1)[0][0].split()) for counts in values if counts), "")

    header = log.header
    header.set_call(usual("STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN"))
    from_name = callsigns.latin(log.name.rpartition(".")[0]).replace("_", "/")
    if header.call is None and callsigns.is_callsign(from_name):
        header.call = from_name
        log.note("call_from_name", call=from_name)
    header.contest, header.location = usual("CONTEST_ID") or None, usual("MY_STATE") or None
    header.set_watts(usual("TX_PWR"))
    locator = callsigns.latin(usual("MY_GRIDSQUARE"))[:6]
    header.locator = locator if locators.is_locator(locator) else None
    if (person := people.from_western_name(usual("MY_NAME"))).surname:
        header.operators = [person]


def _read_record(record: Record, context: Context, repairs: set[str | None]) -> Row:
    minute = context.minute(record.get("QSO_DATE", ""), record.get("TIME_ON") or record.get("TIME_OFF", ""), set())
    mode = tokens.mode(record.get("MODE", "").upper(), context.modes).value
    frequency = _frequency(record)
    own = callsigns.latin(record.get("STATION_CALLSIGN", ""))
    row: Row = {**frequency._asdict(), "mode": mode, "minute": minute, "own": context.call(own[:20]) or None}
    row["call"] = context.worked_call(record.get("CALL", ""), repairs)
    sent, received = (_exchange(record, side, mode == "CW", context) for side in (0, 1))
    return row | context.exchanges(sent, received, repairs)


def _frequency(record: Record) -> Frequency:
    by_number, by_name = (bands.parse_frequency(record.get(name, "")[:40]) for name in ("FREQ", "BAND"))
    found = by_number if by_number and (by_number.band or not by_name) else by_name
    if found is None:
        raise Unreadable("bad_frequency", value=record.get("FREQ") or record.get("BAND", ""))
    return found


def _exchange(record: Record, side: int, cw: bool, context: Context) -> dict[str, str]:
    """Loggers put the whole exchange in one string, or its parts each in a field of their own, or some of both."""
    serial, report = (record.get(_HOMES[kind][side], "") for kind in ("serial", "rst"))
    string = record.get("SRX_STRING") or record.get("APP_N1MM_EXCHANGE1") if side else record.get("STX_STRING")
    words = callsigns.latin(string or "").split()[: MAX_WORDS // 3]
    if not context.exchange:
        return {}
    for whole in (words or [serial], [report, *(words or [serial])]):
        with suppress(Unreadable):
            if all(whole) and (values := grammar_of(context.exchange, False).exchange(whole, cw)):
                return values
    values = {}
    homes = {kind: record.get(names[side], "") for kind, names in _HOMES.items()}
    for field in context.exchange:
        own_field = homes.pop(field.type, "")
        in_string = next((word for word in words if tokens.field_value(word, field)), "")
        # A logger looks up locators and zones by itself; what was really sent is in the string.
        values[field.key] = (own_field or in_string) if field.type in ("rst", "serial") else (in_string or own_field)
        if values[field.key] == in_string and in_string:
            words.remove(in_string)
    return values
