"""EDI (REG1TEST), with the keys that Russian loggers add. One file holds one band."""

import re

from qsojudge_domain import bands, callsigns, locators
from qsojudge_domain.bands import Frequency, Mode
from qsojudge_domain.entries import Person, Rank
from qsojudge_domain.limits import MAX_PEOPLE
from qsojudge_ingest.formats import people
from qsojudge_ingest.formats.cabrillo import MAX_TAGS
from qsojudge_ingest.formats.log import Context, Log, Row
from qsojudge_ingest.formats.notes import Refused, Unreadable

MARK = re.compile(r"^[ >]{0,20}(?:\[REG[1I]TEST|\[QSORecords|PCall {0,20}=)", re.IGNORECASE | re.MULTILINE)
_KEY = re.compile(r"([A-Za-z][A-Za-z0-9]{1,30}) {0,20}=(.*)")
_SECTION = re.compile(r"\[(REG[1I]TEST|QSORecords|Remarks|END)\b *;? *([0-9]{0,9})", re.IGNORECASE)
_RECORD = re.compile(r"[0-9.-]{6,10} {0,9};")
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


def read(log: Log, text: str, context: Context) -> None:
    keys: dict[str, str] = {}
    records: list[tuple[int, str]] = []
    starts: list[int] = []
    announced, in_records = None, False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.lstrip(" >").rstrip(" ")
        if section := _SECTION.match(line):
            in_records = section[1].upper() == "QSORECORDS"
            announced = (number, int(section[2])) if in_records and section[2] else announced
            starts += [number] if section[1].upper().startswith("REG") else []
        elif (in_records and line.count(";") >= 2) or (_RECORD.match(line) and line.count(";") >= 9):
            records += [(number, line)] if line.strip("; ") else []
        elif in_records and _RECORD.match(line):
            records.append((number, line))
        elif in_records and line:
            log.note("stray_line", number)
        elif (key := _KEY.match(line)) and key[2].strip() and len(log.header.tags) < MAX_TAGS:
            keys.setdefault(key[1].upper(), key[2].strip()[:1000])
            log.header.tags.append((key[1], key[2].strip()[:1000]))
            log.header.line_of.setdefault({"PCALL": "call", "PSECT": "category"}.get(key[1].upper(), key[1]), number)
    if len(starts) > 1:
        raise Refused("several_logs", line=starts[1])
    if starts and starts[0] > 1:
        log.note("text_above", 1)
    if announced and announced[1] != len(records):
        log.note("record_count", announced[0], announced=announced[1], found=len(records))
    frequency = bands.parse_frequency(keys.get("PBAND", "")[:40])
    if frequency is None or frequency.band is None:
        raise Refused("no_band", value=keys.get("PBAND", "")[:40])
    log.part = frequency.band
    _read_header(log, keys)
    for number, line in records:
        _read_record(log, number, line, keys, frequency, context)


def _read_header(log: Log, keys: dict[str, str]) -> None:
    header = log.header
    header.set_call(keys.get("PCALL", ""))
    header.read_category(keys.get("PSECT", ""))
    header.set_watts(keys.get("SPOWE", ""))
    header.set_declared_score(keys.get("CTOSC", ""))
    header.band = None  # every EDI file is of one band, whatever the category
    header.club, header.email = (keys.get(key, "")[:200] or None for key in ("PCLUB", "RHBBS"))
    header.location = keys.get("NALPREG") if re.fullmatch(r"\D\D(-?\d\d)?", keys.get("NALPREG", "")) else None
    locator = callsigns.latin(keys.get("PWWLO", ""))
    header.locator = locator if locators.is_locator(locator) else None
    responsible = people.from_full_name(keys.get("RNAME", ""))
    for number in range(1, 10):
        person = _numbered_operator(keys, number, responsible if number == 1 else Person())
        header.operators += [person] if person.surname or person.year else []
        coach = people.from_full_name(keys.get(f"NALOPTRNR{number}", "").replace(";", " "))
        header.coaches += [coach] if coach.surname and coach not in header.coaches else []
    known = {person.call for person in header.operators} | {callsigns.latin(keys.get("RCALL", ""))}
    others = re.split("[ ,;]+", callsigns.latin(f"{keys.get('MOPE1', '')} {keys.get('MOPE2', '')}"))
    if len(header.operators) < 2:
        calls = [call for call in dict.fromkeys(others) if callsigns.is_callsign(call) and call not in known]
        header.operators += [Person(call=call) for call in calls[:MAX_PEOPLE]]


def _numbered_operator(keys: dict[str, str], number: int, fallback: Person) -> Person:
    surname, second, third = [*keys.get(f"NALOPNAME{number}", "").split(";"), "", ""][:3]
    person = people.named([surname, third, second]) if second or third else people.from_full_name(surname)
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


def _read_record(
    log: Log, number: int, line: str, keys: dict[str, str], frequency: Frequency, context: Context
) -> None:
    fields = [field.strip()[:40].upper() for field in line.split(";", 16)]
    if fields[2:3] == ["ERROR"]:
        log.note("error_record", number)
        return
    repairs: set[str | None] = set()
    try:
        if len(fields) < 10:
            raise Unreadable("record_too_short", count=len(fields))
        minute = context.minute(fields[0], fields[1], repairs)
        if len(fields[0]) == 6:
            repairs.discard("date_form")
        mode = _mode(fields[3], fields[4], context)
        sent = _exchange(fields[4], fields[5], keys.get("PEXCH", "")[:40], keys.get("PWWLO", "")[:40], mode, context)
        received = _exchange(fields[6], fields[7], fields[8], fields[9], mode, context)
        row: Row = {"band": frequency.band, "mode": mode, "minute": minute}
        row |= {
            "own": log.header.call and context.call(log.header.call),
            "call": context.worked_call(fields[2], repairs),
        }
        log.add(number, line, row | context.exchanges(sent, received, repairs), repairs)
    except Unreadable as fault:
        log.add_unreadable(number, line, fault)


def _mode(code: str, report: str, context: Context) -> Mode:
    if mode := _MODES.get(code) or bands.parse_mode(code):
        return mode
    if code not in ("", "0"):
        raise Unreadable("bad_mode", value=code)
    if len(context.modes) == 1:
        return context.modes[0]
    return "CW" if len(report) == 3 else "FM" if "FM" in context.modes and "PH" not in context.modes else "PH"


def _exchange(report: str, serial: str, other: str, locator: str, mode: Mode, context: Context) -> dict[str, str]:
    if not serial and len(report) >= 5:  # `59008;;`
        width = 3 if mode == "CW" and len(report) > 5 else 2
        report, serial = report[:width], report[width:]
    serial, *run_on = re.split("[ /]+", serial)  # `012/`, `020 KN33GY`
    if not locator and run_on and locators.is_locator(run_on[0]):
        locator = run_on[0]
    by_type, others = {"rst": report, "serial": serial, "locator": locator}, other.split()
    return {
        field.key: by_type.pop(field.type) if field.type in by_type else others.pop(0) if others else ""
        for field in context.exchange
    }


def blanked_line(line: str, readable: bool, unreadable: bool) -> str:
    text = line.lstrip(" >")
    if readable or unreadable:
        return ";".join(text.split(";")[:10]) if readable else "000000" + ";" * 9
    if section := _SECTION.match(text):
        return f"{section[0]}]"
    return text if (key := _KEY.match(text)) and key[1].upper() in _IMPERSONAL_KEYS else ""
