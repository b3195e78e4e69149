"""Reads files of any format into logs and one table of lines."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import polars as pl

from qsojudge_api.logs import Format
from qsojudge_domain import callsigns, locators
from qsojudge_domain.columns import line_schema
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_domain.lines import claimed, readable
from qsojudge_domain.rules import Rules
from qsojudge_domain.threads import one_ahead
from qsojudge_ingest.formats import adif, cabrillo, columns, edi, json_log, qso_lines
from qsojudge_ingest.formats.decoding import decode
from qsojudge_ingest.formats.log import MAX_LOG_BYTES, Context, Log, LogFile
from qsojudge_ingest.formats.notes import Refused
from qsojudge_ingest.formats.surplus import without_surplus

_BATCH_BYTES = 12_000_000
_FEWEST_TURNED = 3
_MARKS: dict[Format, re.Pattern[str]] = {
    "json": json_log.MARK,
    "cabrillo": cabrillo.MARK,
    "edi": edi.MARK,
    "adif": adif.MARK,
}
_READERS = {"json": json_log.read, "edi": edi.read, "adif": adif.read}


@dataclass
class Reading:
    logs: dict[int, Log] = field(default_factory=dict)
    """By the file's number among those given."""
    refused: dict[int, tuple[str, Refused]] = field(default_factory=dict)
    lines: pl.DataFrame = field(default_factory=pl.DataFrame)
    """`line_schema`, and `file`."""

    def refuse(self, number: int, refusal: Refused) -> None:
        log = self.logs.pop(number)
        refusal.notes, refusal.call = log.notes, _whose(log, refusal)
        self.refused[number] = log.name, refusal


def _whose(log: Log, refusal: Refused) -> str | None:
    call = log.call or log.header.call or ""
    return call if refusal.code in ("no_qsos", "no_readable_qsos", "no_band") and callsigns.is_callsign(call) else None


def read_logs(files: Iterable[LogFile], rules: Rules | None) -> Reading:
    reading, context, schema = Reading(), Context.of(rules), line_schema(rules)
    tables = [pl.DataFrame(schema={"file": pl.UInt32()} | schema)]
    opened = ({number: _open(reading, number, file, context) for number, file in batch} for batch in _batches(files))
    # Files are decoded and headers read in Python, which leaves a core free for the columns.
    for batch in one_ahead(partial(_in_columns, context), opened):
        tables += _read_cabrillo(reading, batch, context) if batch.texts else []
        rows = []
        for number in batch.numbers:
            if log := reading.logs.get(number):
                rows += [row | {"file": number} for row in log.rows]
                log.rows = []
        tables.append(pl.from_dicts(rows, schema=tables[0].schema))
    reading.lines = without_surplus(pl.concat(tables), reading.logs)
    _settle(reading, context, rules)
    return reading


def _batches(files: Iterable[LogFile]) -> Iterator[list[tuple[int, LogFile]]]:
    batch, size = [], 0
    for number, file in enumerate(files):
        batch.append((number, file))
        size += len(file.data)
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    yield batch


def _open(reading: Reading, number: int, file: LogFile, context: Context) -> str | None:
    """Start the file's log. A Cabrillo file's text comes back, to be read together with the others."""
    log = None
    try:
        if file.refusal:
            raise file.refusal
        if len(file.data) > MAX_LOG_BYTES:
            raise Refused("too_large", limit=MAX_LOG_BYTES // 1_000_000)
        decoded = decode(file.data)
        if len(decoded.text) > MAX_LOG_LINES and decoded.text.count("\n", 0, len(decoded.text) - 1) >= MAX_LOG_LINES:
            raise Refused("too_many_lines", limit=MAX_LOG_LINES)
        log = Log(
            file.name,
            hashlib.sha256(file.data).hexdigest(),
            file.received_at,
            decoded.encoding,
            format_of(decoded.text),
            exchange=context.exchange,
        )
        if decoded.wrapping:
            log.note(decoded.wrapping)
        if log.format in _READERS:
            _READERS[log.format](log, decoded.text, context)
    except Refused as refusal:
        refusal.call = _whose(log, refusal) if log else None
        reading.refused[number] = file.name, refusal
        return None
    reading.logs[number] = log
    return decoded.text if log.format == "cabrillo" else None


def format_of(text: str) -> Format:
    """By whichever format's mark comes first: remarks and mail text may quote another's."""
    if text.startswith("START-OF-LOG"):
        return "cabrillo"
    marks = {name: match.start() for name, mark in _MARKS.items() if (match := mark.search(text))}
    if not marks and not cabrillo.WEAK_MARK.search(text):
        raise Refused("not_a_log", None if text.strip() else "empty_file")
    return min(marks, key=marks.__getitem__, default="cabrillo")


class _Batch(NamedTuple):
    numbers: list[int]
    texts: dict[int, str]
    """Of the Cabrillo files, whose lines the tables hold."""
    untagged: pl.DataFrame
    tagged: pl.DataFrame
    read: tuple[pl.DataFrame, pl.DataFrame] | None
    """The tagged lines that are usual, and the others."""


def _in_columns(context: Context, opened: dict[int, str | None]) -> _Batch:
    texts = {number: text for number, text in opened.items() if text}
    lines = columns.numbered_lines(texts)
    has_tag = lines["text"].str.starts_with("QSO: ")
    tagged = lines.filter(has_tag)
    read = columns.read_usual_lines(tagged, context, line_schema(context.rules)) if context.rules and texts else None
    return _Batch(list(opened), texts, lines.filter(~has_tag), tagged, read)


def _read_cabrillo(reading: Reading, batch: _Batch, context: Context) -> list[pl.DataFrame]:
    texts, rest, tables = batch.texts, batch.tagged, []
    listeners = _read_headers(reading, _by_file(batch.untagged, texts), context)
    if batch.read:
        (usual, unusual), listening = batch.read, pl.col("file").is_in(listeners)
        tables = [usual.filter(~listening) if listeners else usual]
        rest = pl.concat([unusual.filter(~listening), rest.filter(listening)])
    rest = rest.filter(pl.col("file").is_in(list(reading.logs)))
    for number, numbered in _by_file(rest, ()).items():
        qso_lines.read(reading.logs[number], numbered, context, number in listeners)
    turned = [
        number for number in texts if number in reading.logs and len(reading.logs[number].orders) >= _FEWEST_TURNED
    ]
    for number in turned:
        _read_in_its_own_order(reading.logs[number], texts[number], context)
    for log in filter(None, map(reading.logs.get, texts)):
        for line in log.strays:
            log.note("stray_line", line)
        log.strays, log.orders = {}, []
    return [table.filter(~pl.col("file").is_in(turned)) for table in tables] if turned else tables


def _read_in_its_own_order(log: Log, text: str, context: Context) -> None:
    """`123 59` fits either way round, so the log's other lines decide."""
    again = Log(log.name, log.sha256, log.received_at, log.encoding, log.format)
    context = replace(context, exchange=Counter(log.orders).most_common(1)[0][0])
    lines = cabrillo.read_header(again, enumerate(text.split("\n"), 1), context)
    qso_lines.read(again, lines, context, context.is_listener(again.header))
    log.rows, log.strays = again.rows, again.strays


def _read_headers(reading: Reading, lines: dict[int, list[qso_lines.Numbered]], context: Context) -> list[int]:
    """And any QSO lines without the usual tag. Gives the listeners' logs."""
    listeners = []
    for number, numbered in lines.items():
        log = reading.logs[number]
        try:
            untagged = cabrillo.read_header(log, numbered, context)
        except Refused as refusal:
            reading.refuse(number, refusal)
            continue
        listener = context.is_listener(log.header)
        listeners += [number] * listener
        qso_lines.read(log, untagged, context, listener)
    return listeners


def _by_file(lines: pl.DataFrame, at_least: Iterable[int]) -> dict[int, list[qso_lines.Numbered]]:
    found: dict[int, list[qso_lines.Numbered]] = {number: [] for number in at_least}
    for number, line, text in lines.select("file", "line", "text").iter_rows():
        found.setdefault(number, []).append((line, text))
    return found


def most_common(lines: pl.DataFrame, by: str, column: str) -> dict[object, str]:
    """Each group's most common value. A tie goes to the first in the alphabet."""
    counts = lines.drop_nulls(column).group_by(by, column).len().sort("len", column, descending=[False, True])
    return dict(counts.select(by, column).iter_rows())


def _settle(reading: Reading, context: Context, rules: Rules | None) -> None:
    """Find whose log each file is, and refuse those with nothing in them to judge."""
    counts = reading.lines.group_by("file").agg(claimed=claimed.sum(), readable=readable.sum())
    counted = {number: (claimed_qsos, read) for number, claimed_qsos, read in counts.iter_rows()}
    on_the_lines = most_common(reading.lines, "file", "own")
    never_sent = _never_sent(reading, context)
    squares = {number for number, log in reading.logs.items() if locators.is_locator(_location(log))}
    locator = rules.field_of_type("locator") if rules and squares else None
    sent_locators = most_common(reading.lines, "file", locator.sent) if locator else {}
    for number, log in list(reading.logs.items()):
        log.notes.sort(key=lambda note: note.line or 0)
        listener = context.is_listener(log.header)
        try:
            if number not in counted:
                raise Refused("no_qsos")
            log.claimed_qsos, read = counted[number]
            _demand_a_sound_line(log, read, never_sent.get(number, []))
            _settle_call(log, None if listener else on_the_lines.get(number), context)
            if number in squares:
                _settle_location(log, sent_locators.get(number))
            if listener and rules and not rules.listeners:
                raise Refused("no_listeners")
        except Refused as refusal:
            reading.refuse(number, refusal)
    if reading.refused:
        reading.lines = reading.lines.filter(pl.col("file").is_in(list(reading.logs)))


def _demand_a_sound_line(log: Log, read: int, never_sent: list[str]) -> None:
    """A sent value that is odd throughout still confirms the partners. One that is missing throughout does not.

    A received exchange that is malformed on every line is a missing or cut column, not miscopying.
    """
    codes = [note.code for note in log.notes]
    missing = never_sent if codes.count("malformed_sent") == read > 0 else []
    if "locator" in missing:
        log.note("no_own_locator", log.header.line_of.get("locator"))
    if missing or codes.count("malformed_received") == read >= 3:
        first = log.notes[codes.index("malformed_sent" if missing else "malformed_received")]
        raise Refused("no_readable_qsos", line=first.line, reason=first.text)
    if not read:
        first = next(note for note in log.notes if note.severity == "error")
        raise Refused("no_readable_qsos", line=first.line, reason=first.text)


def _never_sent(reading: Reading, context: Context) -> dict[int, list[str]]:
    """By file, the types of the fields that no line fills."""
    odd = [number for number, log in reading.logs.items() if any(note.code == "malformed_sent" for note in log.notes)]
    fields = [each for each in context.exchange if each.compared and not each.optional]
    filled = (pl.col(each.sent).cast(pl.String).str.contains(r"[^\W_]").any() for each in fields)
    rows = (
        reading.lines.filter(pl.col("file").is_in(odd)).group_by("file").agg(filled).iter_rows(named=True)
        if odd and fields
        else ()
    )
    return {row["file"]: [each.type for each in fields if not row[each.sent]] for row in rows}


def _location(log: Log) -> str:
    return locators.shortened(callsigns.latin(log.header.location or ""))


def _settle_location(log: Log, sent: str | None) -> None:
    """`MO06` is a district of the subject MO, unless it is the square that the station is in."""
    header, square = log.header, _location(log)
    if len(square) > 4 or square in ((sent or "")[:4], (header.locator or "")[:4]):
        log.note("location_is_a_square", header.line_of.get("location"), value=square)
        header.location, header.locator = None, header.locator or square


def _settle_call(log: Log, on_the_lines: str | None, context: Context) -> None:
    in_header = log.header.call and context.call(log.header.call)
    sent = on_the_lines if on_the_lines and callsigns.is_callsign(on_the_lines) else None
    if sent and not (in_header and callsigns.is_callsign(in_header)):
        log.call = sent
        log.note("call_from_lines", log.header.line_of.get("call"), call=sent)
    elif in_header:
        log.call = in_header
        if sent and sent != in_header:
            log.alias = sent
            log.note("call_differs", log.header.line_of.get("call"), header=in_header, lines=sent)
    else:
        raise Refused("no_call")
