"""ADIF (.adi). It has no header for a station, so the call and the subject come from the records."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise

from qsojudge_domain import bands, callsigns, locators
from qsojudge_domain.bands import Frequency
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_ingest.formats import names, tokens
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
_ALSO_READ = ("TIME_OFF", "APP_N1MM_EXCHANGE1", "APP_N1MM_RUN1RUN2", "CONTEST_ID", "TX_PWR")
_TRANSMITTERS = {"1": "0", "2": "1"}
# Where a logger that does not know the contest leaves a part of the exchange.
_NEIGHBOURS = (
    ("MY_VUCC_GRIDS", "MY_ARRL_SECT", "MY_CNTY", "MY_CITY", "MY_QTH", "MY_ITU_ZONE"),
    ("VUCC_GRIDS", "ARRL_SECT", "CNTY", "QTH", "APP_N1MM_MISCTEXT", "COMMENT", "NOTES", "NAME", "ITUZ"),
)
_CODE_OR_NUMBERS = re.compile(r"[A-Z]{2}|(?:[0-9]{1,6} ?){1,2}")
_CLAIMED = re.compile(r"APP_\w*?(?:(CLAIMED(?:_?QSO)?)|X_?QSO)")
_STATION = ("STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN")


def read(log: Log, text: str, context: Context) -> None:
    records = list(_records(text))
    if len({line for line, _ in records}) < len(records):
        records = list(enumerate((record for _, record in records), 1))
        log.note("numbered_by_record")
    if records and _ends_in_a_record(text):
        log.note("cut_short")
    _read_header(log, [record for _, record in records])
    for number, record in records:
        # A record may hold the other operator's name and address, and a line's text ends up in public reports.
        shown = " ".join(" ".join(record[name] for name in _SHOWN if name in record).split())
        repairs: set[str | None] = set()
        try:
            log.add(number, shown, _read_record(record, context, repairs), repairs, _is_excluded(record))
        except Unreadable as fault:
            log.add_unreadable(number, shown, fault, _is_excluded(record))


def _ends_in_a_record(text: str) -> bool:
    last = deque((tag for tag in _TAG.finditer(text[-5000:]) if tag[2] or tag[1].upper() == "EOR"), maxlen=1)
    return bool(last and last[0][2])


def _is_excluded(record: Record) -> bool:
    """Loggers mark a contact that is not claimed in fields of their own."""
    marks = ((match, value) for name, value in record.items() if (match := _CLAIMED.fullmatch(name)))
    return any(value[0].upper() in ("0NF" if match[1] else "1YT") for match, value in marks)


def _exchange_shaped(name: str, value: str) -> list[str]:
    """Of a field that may hold a name or an address, only what could be an exchange."""
    words = re.findall(r"\w+", callsigns.latin(value))
    squares = [word for word in words if locators.is_locator(locators.shortened(word))]
    rest = " ".join(word for word in words if word not in squares)
    is_prose = name in ("NAME", "COMMENT", "NOTES") and rest.isalpha()
    return [*(rest.split() if _CODE_OR_NUMBERS.fullmatch(rest) and not is_prose else []), *squares]


def _call_in(value: str) -> str:
    """OPERATOR should be a call, and may be a name, or both."""
    return next(filter(callsigns.is_callsign, re.findall("[A-Z0-9/]+", callsigns.latin(value))), "")


def _records(text: str) -> Iterator[tuple[int, Record]]:
    """Each record, with the line on which it begins. Loggers count a length in bytes or in letters; either is taken."""
    record: Record = {}
    line, counted_to, count = 1, 0, 0
    for tag, following in pairwise(_tags(text)):
        assert tag is not None
        name = callsigns.latin(tag[1])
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
    kept = {*_SHOWN, *(name for pair in _HOMES.values() for name in pair), *_ALSO_READ}
    written, at = ["<EOH>"], 1
    for line, record in _records(text):
        fields = {name: " ".join(value.split()) for name, value in record.items() if name in kept}
        fields |= {name: _call_in(record[name]) for name in _STATION[1:] if name in record}
        neighbours = (name for side in _NEIGHBOURS for name in side if name in record)
        fields |= {name: " ".join(_exchange_shaped(name, record[name])) for name in neighbours}
        fields = {name: value for name, value in fields.items() if value} | (
            {"APP_XQSO": "Y"} if _is_excluded(record) else {}
        )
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
    def usual(name: str, read: Callable[[str], str] = str) -> str:
        counts = Counter(filter(None, (read(" ".join(each.get(name, "").split())) for each in records)))
        return counts.most_common(1)[0][0] if counts else ""

    header = log.header
    header.set_call(next(filter(None, (usual(name, _call_in) for name in _STATION)), usual(_STATION[0])))
    from_name = callsigns.latin(log.name.rpartition(".")[0]).replace("_", "/")
    if header.call is None and callsigns.is_callsign(from_name):
        header.call = from_name
        log.note("call_from_name", call=from_name)
    header.contest, header.location = usual("CONTEST_ID") or None, usual("MY_STATE") or None
    header.set_watts(usual("TX_PWR"))
    log.set_locator(usual("MY_GRIDSQUARE"))
    operator = " ".join(word for word in usual("OPERATOR").split() if not _call_in(word))
    if (person := names.from_western_name(usual("MY_NAME") or operator)).surname:
        header.operators = [person]


def _read_record(record: Record, context: Context, repairs: set[str | None]) -> Row:
    minute = context.minute(record.get("QSO_DATE", ""), record.get("TIME_ON") or record.get("TIME_OFF", ""), set())
    mode, assumed = tokens.mode(record.get("MODE", "").upper(), context.modes)
    repairs.add(assumed if assumed == "mode_assumed" else None)
    frequency = _frequency(record, context)
    own = tokens.without_stray_signs(callsigns.latin(record.get("STATION_CALLSIGN", "")), repairs)
    row: Row = {**frequency._asdict(), "mode": mode, "minute": minute, "own": context.call(own[:20]) or None}
    row["call"] = context.worked_call(record.get("CALL", ""), repairs)
    row |= context.transmitter(_TRANSMITTERS.get(record.get("APP_N1MM_RUN1RUN2", "")))
    sent, received = (_exchange(record, side, mode == "CW", context, repairs) for side in (0, 1))
    return row | context.exchanges(sent, received, repairs)


def _frequency(record: Record, context: Context) -> Frequency:
    by_number = by_name = None
    with suppress(Unreadable):
        by_number = tokens.frequency(record.get("FREQ", "")[:40], context.bands).value
    if len(named := bands.bands_named(record.get("BAND", ""), context.bands)) == 1:
        by_name = Frequency(named[0], None)
    found = by_number if by_number and (by_number.band or not by_name) else by_name
    if found is None:
        raise Unreadable("bad_frequency", value=record.get("FREQ") or record.get("BAND", ""))
    return found


def _exchange(record: Record, side: int, cw: bool, context: Context, repairs: set[str | None]) -> dict[str, str]:
    """Loggers put the whole exchange in one string, or its parts each in a field of their own, or some of both."""
    serial, report = (record.get(_HOMES[kind][side], "") for kind in ("serial", "rst"))
    string = record.get("SRX_STRING") or record.get("APP_N1MM_EXCHANGE1") if side else record.get("STX_STRING")
    if not context.exchange:
        return {}
    (report, *after_report), (serial, *after_serial) = (_words(each, repairs) or [""] for each in (report, serial))
    words = _words(string or "", repairs) or [*after_report, *[serial] * bool(after_serial), *after_serial]
    if serial and words[:1] == [report]:
        words = words[1:]
    rst = next((field.key for field in context.exchange if field.type == "rst"), None)
    parts = words or [serial]
    for whole in ([report, *parts], parts) if rst else (parts,):
        with suppress(Unreadable):
            values = (
                grammar_of(context.exchange, False).exchange(whole, cw, repairs, sent=not side) if all(whole) else None
            )
            # The report is not to be taken for a part that the string lacks.
            if values and (whole is parts or rst in values):
                return values
    values = {}
    homes = {kind: record.get(pair[side], "") for kind, pair in _HOMES.items()} | {"rst": report, "serial": serial}
    for field in context.exchange:
        own_field = homes.pop(field.type, "") or homes.pop(field.or_type or "", "")
        in_string = next(
            (word for word in words if (tokens.field_value if side else tokens.sent_value)(word, field)), ""
        )
        # A logger looks up locators and zones by itself; what was really sent is in the string.
        values[field.key] = (own_field or in_string) if field.type in ("rst", "serial") else (in_string or own_field)
        if values[field.key] == in_string and in_string:
            words.remove(in_string)
    spare = [word for name in _NEIGHBOURS[side] for word in _exchange_shaped(name, record.get(name, ""))]
    values = context.completed(values, spare, repairs)
    # What is left of the string is a part that was miscopied, and stays so.
    words = [word for word in words if word not in values.values()]
    return {key: value or (words.pop() if words and key != rst else "") for key, value in values.items()}


def _words(value: str, repairs: set[str | None]) -> list[str]:
    return [tokens.without_stray_signs(word, repairs) for word in callsigns.latin(value).split()[: MAX_WORDS // 3]]
