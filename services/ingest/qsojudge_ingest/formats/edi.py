"""EDI (REG1TEST), with the keys that Russian loggers add. A file holds one band, or a section for each."""

import re
import sys
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from qsojudge_domain import bands, callsigns
from qsojudge_domain.bands import Band, Mode
from qsojudge_domain.entries import Person, Rank
from qsojudge_domain.limits import MAX_PEOPLE
from qsojudge_ingest.formats import names, people, spreadsheets, tokens
from qsojudge_ingest.formats.cabrillo import MAX_TAGS
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Context, Log, Row
from qsojudge_ingest.formats.notes import Note, Refused, Unreadable

MARK = re.compile(
    r"^[ >\"]{0,20}(?:\[R[EЕ]G[1I][TТ][EЕ]S[TТ]|\[QS[OО]Records|[PР][CС][aа]ll {0,20}=)", re.IGNORECASE | re.MULTILINE
)
_KEY = re.compile(r"([^\W\d_][^\W_]{1,30}+)(?: {0,20}(=)|[ :]++)(.*)")
_SECTION = re.compile(r"\[(REG[1I]TEST|QSORECORDS|REMARKS|END)\b *+[;,]? *+([0-9]{0,9})")
_RECORD = re.compile(r"[0-9./-]{6,10} {0,9};")
_ITEMS = {"PCALL": "call", "PSECT": "category", "PWWLO": "locator"}
_IMPERSONAL_KEYS = {"PCALL", "PSECT", "PBAND", "PWWLO", "PEXCH", "PCLUB", "SPOWE", "CTOSC", "NALPREG"}
_MODES: dict[str, Mode] = {
    "1": "PH",
    "2": "CW",
    "3": "XM",
    "4": "XM",
    "5": "PH",
    "6": "FM",
    "7": "RY",
    "8": "DG",
    "9": "DG",
}
_RANKS: dict[str, Rank] = {"0": "none", "1": "III", "2": "II", "3": "I", "4": "KMS", "5": "MS"}


@dataclass
class _Section:
    start: int
    keys: dict[str, str] = field(default_factory=dict)
    records: list[tuple[int, str]] = field(default_factory=list)
    announced: tuple[int, int] | None = None
    """The line that says how many records follow, and that number."""
    ended: bool = False


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """A record that a mail program has wrapped is joined again."""
    lines = [spreadsheets.edi_line(line.lstrip(" >").rstrip(" ")) for line in text.split("\n")]
    for at, line in enumerate(lines):
        below = lines[at + 1] if at + 1 < len(lines) else ""
        goes_on = ";" in below and "[" not in below and not _RECORD.match(below)
        if goes_on and _RECORD.match(line) and line.count(";") < 14 and 9 <= (line + below).count(";") <= 15:
            line, lines[at + 1] = line + below, ""
        yield at + 1, line


def _heading(line: str) -> re.Match[str] | None:
    return _SECTION.match(callsigns.latin(line[:60])) if line.startswith("[") else None


def _key(line: str, in_header: bool) -> tuple[str, str] | None:
    """In the header proper, the keys that judging needs are known without their `=` too."""
    if not (match := _KEY.match(line)):
        return None
    name = callsigns.latin(match[1])
    return (
        (name, match[3].strip()[:1000])
        if name.isascii() and (match[2] or (in_header and name in _IMPERSONAL_KEYS))
        else None
    )


def _is_record(line: str, in_records: bool) -> bool:
    """Among the records, even a spoilt one is told from a letter's text below them."""
    if _RECORD.match(line):
        return in_records or line.count(";") >= 9
    fields = line.rstrip("; ").count(";") + 1
    return in_records and (fields >= 10 or (fields >= 3 and line[0] in "0123456789;"))


def _sections(log: Log, text: str) -> list[_Section]:
    sections, part = [_Section(1)], ""
    for number, line in _lines(text):
        heading, key = _heading(line), _key(line, part.startswith("REG"))
        opens = bool(heading and heading[1].startswith("REG"))
        if opens and not (sections[-1].records or "PCALL" in sections[-1].keys) and len(sections) == 1:
            log.notes += [Note("text_above", 1)] * (number > 1)
        elif opens or (key and key[0] in ("PCALL", "PBAND") and key[1] and part == "QSORECORDS"):
            sections.append(_Section(number))
            part = "REG1TEST"
        section, in_records = sections[-1], part == "QSORECORDS"
        if heading:
            part, section.ended = heading[1], heading[1] == "END"
            section.announced = (number, int(heading[2])) if part == "QSORECORDS" and heading[2] else section.announced
            log.notes += [Note("saved_from_spreadsheet", number)] * (opens and line.endswith(";;"))
        elif not line.strip("; "):
            continue
        elif _is_record(line, in_records):
            section.records.append((number, line))
        elif in_records:
            log.note("stray_line", number)
        elif key and key[1] and len(section.keys) < MAX_TAGS:
            section.keys.setdefault(*key)
            if len(log.header.tags) < MAX_TAGS:
                log.header.tags.append(key)
                log.header.line_of.setdefault(_ITEMS.get(key[0], key[0]), number)
    return sections


def read(log: Log, text: str, context: Context) -> None:
    sections = _sections(log, text)
    log.frames = [
        range(one.start, stop)
        for one, stop in zip(sections, [*(each.start for each in sections[1:]), sys.maxsize], strict=True)
    ]
    shared = {name: value for section in reversed(sections) for name, value in section.keys.items()}
    _read_header(log, shared)
    found: set[Band] = set()
    for section in sections:
        own = Header()
        own.set_call(section.keys.get("PCALL", ""))
        if own.call and context.call(own.call) != context.call(log.header.call or ""):
            raise Refused("several_logs", line=max(section.start, sections[1].start))
        _compare_count(log, section, is_last=section is sections[-1])
        if section.records or len(sections) == 1:
            band = _band(section.keys.get("PBAND", ""), context)
            found.add(band)
            keys = {name: section.keys.get(name) or shared.get(name, "") for name in ("PEXCH", "PWWLO")}
            for number, line in section.records:
                _read_record(log, number, line, keys, band, context)
        own.set_watts(section.keys.get("SPOWE", ""))
        log.header.watts = max(filter(None, (log.header.watts, own.watts)), default=None)
    log.part = found.pop() if len(found) == 1 else ""


def _compare_count(log: Log, section: _Section, is_last: bool) -> None:
    if section.announced and section.announced[1] != len(section.records):
        line, announced = section.announced
        log.note("record_count", line, announced=announced, found=len(section.records))
    if is_last and section.records and not section.ended:
        fewer = section.announced and section.announced[1] > len(section.records)
        if fewer or section.records[-1][1].count(";") < min(9, section.records[0][1].count(";")):
            log.note("cut_short")


def _band(written: str, context: Context) -> Band:
    named = bands.bands_named(written, context.bands) or context.bands
    if len(named) != 1:
        raise Refused("no_band", value=written[:40])
    return named[0]


def _read_header(log: Log, keys: dict[str, str]) -> None:
    header = log.header
    header.set_call(keys.get("PCALL", ""))
    header.read_category(keys.get("PSECT", ""))
    header.set_watts(keys.get("SPOWE", ""))
    header.set_declared_score(keys.get("CTOSC", ""))
    header.band = None  # every EDI file is of one band, whatever the category
    header.club, header.email = (keys.get(key, "")[:200] or None for key in ("PCLUB", "RHBBS"))
    header.location = keys.get("NALPREG") if re.fullmatch(r"\D\D(-?\d\d)?", keys.get("NALPREG", "")) else None
    log.set_locator(keys.get("PWWLO", ""), header.line_of.get("locator"))
    responsible = names.from_full_name(keys.get("RNAME", ""))
    for number in range(1, 10):
        person = _numbered_operator(keys, number, responsible if number == 1 else Person())
        header.operators += [person] if person.surname or person.year else []
        coach = names.from_full_name(keys.get(f"NALOPTRNR{number}", "").replace(";", " "))
        header.coaches += [coach] if coach.surname and coach not in header.coaches else []
    known = {person.call for person in header.operators} | {callsigns.latin(keys.get("RCALL", ""))}
    others = re.split("[ ,;]+", callsigns.latin(f"{keys.get('MOPE1', '')} {keys.get('MOPE2', '')}"))
    if len(header.operators) < 2:
        calls = [call for call in dict.fromkeys(others) if callsigns.is_callsign(call) and call not in known]
        header.operators += [Person(call=call) for call in calls[:MAX_PEOPLE]]
    header.drop_calls_that_are_no_further_operator()


def _numbered_operator(keys: dict[str, str], number: int, fallback: Person) -> Person:
    surname, second, third = [*keys.get(f"NALOPNAME{number}", "").split(";"), "", ""][:3]
    person = names.named([surname, third, second]) if second or third else names.from_full_name(surname)
    if not person.surname:
        person = fallback
    birth = keys.get(f"NALOPYEAR{number}", "")
    person.birth_year, person.birth_date = people.parse_birth(birth) or (None, None)
    person.age = int(birth) if re.fullmatch("[1-9][0-9]?", birth) else None
    rank = keys.get(f"NALOPRAZR{number}", "")
    person.rank = _RANKS.get(rank) or people.parse_rank(rank)
    call = callsigns.latin(keys.get(f"NALOPCALL{number}", ""))
    person.call = call if callsigns.is_callsign(call) else None
    return person


def _read_record(log: Log, number: int, line: str, keys: dict[str, str], band: Band, context: Context) -> None:
    fields = [each.strip(' "')[:40].upper() for each in line.split(";", 16)]
    if [callsigns.latin(each) for each in fields[2:3]] == ["ERROR"]:
        log.note("error_record", number)
        return
    repairs: set[str | None] = set()
    try:
        if len(fields) < 10:
            raise Unreadable("record_too_short", count=len(fields))
        minute = context.minute(fields[0], fields[1].zfill(4) if fields[1].isdigit() else fields[1], repairs)
        if len(fields[0]) == 6:
            repairs.discard("date_form")
        mode = _mode(fields[3], fields[4], context, repairs)
        sent = _exchange([*fields[4:6], keys["PEXCH"][:40], keys["PWWLO"][:40]], mode, context, repairs)
        received = _exchange(fields[6:10], mode, context, repairs)
        row: Row = {"band": band, "mode": mode, "minute": minute}
        row |= {
            "own": log.header.call and context.call(log.header.call),
            "call": context.worked_call(fields[2], repairs),
        }
        log.add(number, line, row | context.exchanges(sent, received, repairs), repairs)
    except Unreadable as fault:
        log.add_unreadable(number, line, fault)


def _mode(code: str, report: str, context: Context, repairs: set[str | None]) -> Mode:
    if mode := _MODES.get(code) or bands.parse_mode(code):
        return mode
    if code not in ("", "0"):
        read = tokens.mode(code, context.modes)
        repairs.add(read.repair)
        return read.value
    if len(context.modes) == 1:
        return context.modes[0]
    return "CW" if len(report) == 3 else "FM" if "FM" in context.modes and "PH" not in context.modes else "PH"


def _exchange(fields: list[str], mode: Mode, context: Context, repairs: set[str | None]) -> dict[str, str]:
    report, serial, other, locator = fields
    if not serial and len(report) >= 5:  # `59008;;`
        width = 3 if mode == "CW" and len(report) > 5 else 2
        report, serial = report[:width], report[width:]
    serial, *run_on = re.split("[ /]+", serial)  # `012/`, `020 KN33GY`
    by_type, others = {"rst": report, "serial": serial, "locator": locator.replace(" ", "")}, other.split()
    values = {
        each.key: by_type.pop(each.type)
        if each.type in by_type
        else others.pop(0)
        if others
        else by_type.pop(each.or_type or "", "")
        for each in context.exchange
    }
    # With a field too few, the points stand where the locator should.
    return context.completed(values, [*run_on, *others, *[locator] * (not locator.isdigit())], repairs)


def blanked(text: str, readable: Collection[int], unreadable: Collection[int]) -> dict[int, str]:
    """The lines that stay, by their numbers."""
    lines, part = {}, ""
    for number, line in _lines(text):
        if number in readable or number in unreadable:
            lines[number] = ";".join(line.split(";")[:10]) if number in readable else "000000" + ";" * 9
        elif heading := _heading(line):
            lines[number], part = f"{heading[0]}]", heading[1]
        elif (key := _key(line, part.startswith("REG"))) and key[0] in _IMPERSONAL_KEYS:
            lines[number] = "=".join(key)
    return lines
