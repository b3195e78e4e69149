"""One file, read."""

from dataclasses import dataclass, field
from datetime import datetime

from qsojudge_api.logs import Format
from qsojudge_domain import callsigns, locators
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Facts
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rules.words import FIELD_NAMES
from qsojudge_ingest.formats import tokens
from qsojudge_ingest.formats.categories import declared
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.notes import Note, Refused, Unreadable

MAX_LOG_BYTES = 10_000_000
Row = dict[str, object]
"""One line, by the columns of `line_schema`."""
MAX_TEXT_LENGTH = 200


@dataclass(frozen=True)
class LogFile:
    name: str
    data: bytes
    received_at: datetime | None = None
    """None for a file that counts as sent in time."""
    refusal: Refused | None = None
    """Why the file could not even be got at, as in a broken archive."""


@dataclass
class Log:
    name: str
    sha256: str
    received_at: datetime | None
    encoding: str
    format: Format
    header: Header = field(default_factory=Header)
    part: str = ""
    notes: list[Note] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    """Lines read one by one, until they are moved to the table."""
    call: str = ""
    alias: str | None = None
    claimed_qsos: int = 0
    kept_facts: Facts | None = None
    """What scoring knew of the operators before one's data was erased."""
    frames: list[range] = field(default_factory=list)
    """The lines from each START-OF-LOG to its END-OF-LOG, or of each EDI section."""
    strays: dict[int, str] = field(default_factory=dict)
    """Lines that are neither tags nor QSOs, until it is known which of them end a wrapped line."""
    orders: list[tuple[ExchangeField, ...]] = field(default_factory=list)
    """For each line with the exchange's parts in another order, that order."""
    exchange: tuple[ExchangeField, ...] = ()
    """The contest's, for telling what is wrong with a line."""

    def note(self, code: str, line: int | None = None, **values: object) -> None:
        self.notes.append(Note(code, line, values))

    def set_locator(self, text: str, line: int | None = None) -> None:
        written = tokens.without_stray_signs(callsigns.latin(text[:40]).replace(" ", ""), set())
        mended = locators.with_o_and_zero_in_place(written)
        if locators.is_locator(locator := locators.shortened(mended)):
            self.header.locator = locator
            if mended != written:
                self.note("zero_for_letter_o", line)

    def add(self, line: int, text: str, row: Row, repairs: set[str | None], excluded: bool = False) -> None:
        self.rows.append(row | {"line": line, "text": text[:MAX_TEXT_LENGTH], "excluded": excluded})
        self.notes += [Note(code, line, self._malformed(code, row)) for code in sorted(filter(None, repairs))]

    def _malformed(self, code: str, row: Row) -> dict[str, object]:
        """Which field it is, what stood there, and what is expected."""
        if code not in ("malformed_sent", "malformed_received"):
            return {}
        for each in self.exchange:
            value = str(row.get(each.sent if code == "malformed_sent" else each.received) or "")
            if not tokens.field_value(value, each) and (value or (each.compared and not each.optional)):
                return {"field": FIELD_NAMES[each.type], "value": value, "expected": tokens.expected(each)}
        return dict.fromkeys(("field", "value", "expected"), "?")

    def add_unreadable(self, line: int, text: str, fault: Unreadable, excluded: bool = False) -> None:
        self.note(fault.code, line, **fault.values)
        cause = self.notes[-1].text
        self.add(line, text, {"fault_en": cause.en, "fault_ru": cause.ru}, set(), excluded)


@dataclass(frozen=True)
class Context:
    """What a reader needs to know of the contest. With no contest, exchanges are not read."""

    exchange: tuple[ExchangeField, ...] = ()
    modes: tuple[Mode, ...] = ()
    days: range = range(0)
    ignored_suffixes: tuple[str, ...] = ()
    rules: Rules | None = None
    bands: tuple[Band, ...] = ()
    counts_transmitters: bool = False

    @classmethod
    def of(cls, rules: Rules | None) -> "Context":
        if rules is None:
            return cls()
        first, last = (minute // tokens.MINUTES_A_DAY for minute in (rules.periods[0].first, rules.periods[-1].last))
        days = range(first, last + 1)
        return cls(
            rules.exchange,
            rules.modes,
            days,
            rules.checking.ignored_suffixes,
            rules,
            rules.bands,
            rules.counts_transmitters,
        )

    def transmitter(self, written: str | None) -> Row:
        """Its column, where the rules ask for one."""
        return {"transmitter": int(written)} if written and self.counts_transmitters else {}

    def is_listener(self, header: Header) -> bool:
        if header.kind == "listener" or not (self.rules and self.rules.listeners):
            return header.kind == "listener"
        return declared(header, self.rules).kind == "listener"

    def call(self, word: str) -> str:
        return callsigns.without_suffixes(word, self.ignored_suffixes)

    def minute(self, date: str, time: str, repairs: set[str | None]) -> int:
        day, time_of_day = tokens.day(date, self.days), tokens.time_of_day(time)
        repairs |= {day.repair, time_of_day.repair}
        return day.value * tokens.MINUTES_A_DAY + time_of_day.value

    def worked_call(self, word: str, repairs: set[str | None]) -> str:
        """For formats in which the call has a field of its own."""
        call = tokens.without_stray_signs(callsigns.latin(word.replace(" ", "")), repairs).strip("/")
        if not callsigns.could_be_callsign(call):
            raise Unreadable("no_call_on_line")
        repairs |= {
            None if word.isascii() else "look_alikes",
            None if callsigns.is_callsign(call) else "malformed_call",
        }
        return self.call(call)

    def completed(self, values: dict[str, str], spare: list[str], repairs: set[str | None]) -> dict[str, str]:
        """An exchange whose gaps are filled from the fields beside them, by words of the right shape."""
        unused = [word for word in map(callsigns.latin, spare) if word not in map(callsigns.latin, values.values())]
        found = {}
        for each in self.exchange:
            value = values.get(each.key, "")
            is_gap = not any(map(str.isalpha if each.type == "locator" else str.isalnum, value))
            if (
                is_gap
                and each.type != "rst"
                and not each.optional
                and (word := next((w for w in unused if tokens.field_value(w, each)), ""))
            ):
                found[each.key] = word
                unused.remove(word)
                repairs.add("neighbouring_field")
        return values | found

    def exchanges(self, sent: dict[str, str], received: dict[str, str], repairs: set[str | None]) -> Row:
        """For formats in which each value has a field of its own. An empty or malformed value stays as it is."""
        row: Row = {}
        for each in self.exchange:
            for column, words, value_of, fault in (
                (each.sent, sent, tokens.sent_value, "malformed_sent"),
                (each.received, received, tokens.field_value, "malformed_received"),
            ):
                written = words.get(each.key, "")
                word = tokens.without_stray_signs(callsigns.latin(written).strip(" /"), repairs)
                read = value_of(word, each) or tokens.Read(
                    word[:12], fault if each.compared and (word or not each.optional) else None
                )
                row[column] = read.value
                repairs |= {read.repair, None if written.isascii() else "look_alikes"}
        return row
