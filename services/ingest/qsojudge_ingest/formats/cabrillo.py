"""Ermak and Cabrillo 2 and 3. Ermak is Cabrillo 3 with a Russian header, and no marker tells them apart."""

import re
import sys
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from qsojudge_domain import callsigns
from qsojudge_domain.limits import MAX_PEOPLE
from qsojudge_ingest.formats import names, operators, qso_lines
from qsojudge_ingest.formats.header import TRANSMITTERS, Header
from qsojudge_ingest.formats.log import Context, Log
from qsojudge_ingest.formats.notes import Refused, Unreadable
from qsojudge_ingest.formats.qso_lines import Numbered

MAX_TAGS = 1000
_MOST_OF_ONE_TAG = 200
_NARROWEST_WRAP = 60

MARK = re.compile(r"^[ >\";,]{0,20}S[TТ][AА]R[TТ]-[OО]F-L[OО]G", re.IGNORECASE | re.MULTILINE)
WEAK_MARK = re.compile(r"^[ >\";,]{0,20}(?:[CС][AА]LLSIGN|QS[OО]) {0,20}:", re.IGNORECASE | re.MULTILINE)
_TAG = re.compile(r"([^\W\d_][\w –—-]{0,39}?) {0,20}:(.*)|((?:START|END)[- ]OF[- ]LOG)(.*)", re.IGNORECASE)
_TAG_WITHOUT_COLON = re.compile(r"([^\W\d_][\w-]{0,39}+)(?:[ =;,.–—-]++|$)(.*)")
_CATEGORY_TAGS = {"CATEGORY", "CATEGORY-OPERATOR", "CATEGORY-MODE", "CATEGORY-POWER"}
_PERSONAL_TAGS = {"OPERATORS", "COACH", "EMAIL"}
UNDERSTOOD_TAGS = _CATEGORY_TAGS | _PERSONAL_TAGS | {
    "START-OF-LOG", "END-OF-LOG", "CREATED-BY", "CALLSIGN", "CONTEST", "CATEGORY-BAND", "CATEGORY-TRANSMITTER",
    "CATEGORY-OVERLAY", "X-POWER", "LOCATION", "GRID-LOCATOR", "CLUB", "CATEGORY-ASSISTED", "CATEGORY-TIME",
}  # fmt: skip
_KNOWN_TAGS = UNDERSTOOD_TAGS | {"NAME", "CLAIMED-SCORE", "ADDRESS", "SOAPBOX", "CATEGORY-STATION"}
STATIONS_WITH_A_CATEGORY = ("DISTRIBUTED", "EXPLORER")
_ALIASES = {
    "CALL": "CALLSIGN",
    "CALL-SIGN": "CALLSIGN",
    "OPERATOR": "OPERATORS",
    "ARRL-SECTION": "LOCATION",
    "SECTION": "LOCATION",
    "E-MAIL": "EMAIL",
    "LOCATOR": "GRID-LOCATOR",
    **dict.fromkeys(("X-COACH", "TRAINER", "TRENER", callsigns.latin("тренер")), "COACH"),
}


class _Tag(NamedTuple):
    line: int
    name: str
    value: str
    in_capitals: bool


@lru_cache(maxsize=1024)
def _tag(written: str) -> str:
    tag = re.sub("[ _–—]+", "-", callsigns.latin(written))
    return _ALIASES.get(tag, tag)


def _as_tag(log: Log, number: int, text: str, in_prose: bool) -> _Tag | None:
    """A tag that is known needs no colon, but in prose it must then be in capitals."""
    match = _TAG.match(text)
    written, value = (match[1] or match[3], match[2] or match[4] or "") if match else ("", "")
    if (name := _tag(written)) in _KNOWN_TAGS:
        return _Tag(number, name, value.strip(), written.isupper())
    bare = _TAG_WITHOUT_COLON.match(text)
    of_two_words = written.isascii() and written.replace(" ", "").isalpha()  # as in `CATEGORY TIME: 6-HOURS`
    if bare and not of_two_words and _tag(bare[1]) in _KNOWN_TAGS and (bare[1].isupper() or not in_prose):
        written, value = bare[1], bare[2]
        log.note("tag_without_colon", number)
    return _Tag(number, _tag(written), value.strip(), written.isupper()) if written else None


def _sort_lines(log: Log, lines: Iterable[Numbered]) -> tuple[list[_Tag], list[Numbered]]:
    """Into tags, QSO lines and the log's strays."""
    tags: list[_Tag] = []
    qsos, above, in_prose = [], "", True
    for number, line in lines:
        text, from_a_sheet = qso_lines.unquoted(line)
        if qso_lines.QSO.match(text):
            qsos.append((number, line))
        elif text and tags and tags[-1].line == number - 1 and _goes_on(tags[-1], above, text):
            tags[-1] = tags[-1]._replace(value=f"{tags[-1].value} {text}")
            log.note("line_wrapped", number - 1)
        elif tag := _as_tag(log, number, text, in_prose):
            tags.append(tag)
            in_prose = tag.name in ("SOAPBOX", "END-OF-LOG") or (in_prose and tag.name not in _KNOWN_TAGS)
            if from_a_sheet and tag.name == "START-OF-LOG":
                log.note("saved_from_spreadsheet", number)
        elif text:
            log.strays[number] = text
        above = text
    return tags, qsos


def _goes_on(tag: _Tag, above: str, text: str) -> bool:
    """Whether a mail program has moved the end of a long header line down to this one."""
    if tag.name not in ("OPERATORS", "COACH", "CLUB") or _TAG.match(text) or len(text) > len(above):
        return False
    first = text.split()[0]
    is_a_tag = _tag(first[:40]) in _KNOWN_TAGS - {"COACH"}
    return len(above) + 1 + len(first) > _NARROWEST_WRAP and not is_a_tag


def _frames(tags: list[_Tag]) -> list[range]:
    """A frame that no END-OF-LOG closes runs on to the next one. With no START-OF-LOG, the header opens it."""
    starts = [tag.line for tag in tags if tag.name == "START-OF-LOG"]
    starts = starts or [tag.line for tag in tags if tag.name == "CALLSIGN"][:1]
    ends, frames = [tag.line for tag in tags if tag.name == "END-OF-LOG"], []
    for start, following in zip(starts, [*starts[1:], sys.maxsize], strict=False):
        at = bisect_left(ends, following)
        frames.append(range(start, ends[at - 1] if at and ends[at - 1] > start else following))
    return frames


def read_header(log: Log, lines: Iterable[Numbered], context: Context) -> list[Numbered]:
    """Read the header from these lines, and give back those that are QSO lines."""
    tags, qsos = _sort_lines(log, lines)
    _read_tags(log, _within_the_log(log, tags), context)
    return qsos


def _within_the_log(log: Log, tags: list[_Tag]) -> list[_Tag]:
    """A letter's text above the log and its signature below have lines that look like tags."""
    log.frames = _frames(tags)
    starts = [tag.line for tag in tags if tag.name == "START-OF-LOG"]
    start, end = min(starts, default=0), log.frames[-1].stop if log.frames else sys.maxsize
    if any(number < start for number in (*list(log.strays)[:1], *(tag.line for tag in tags[:1]))):
        log.note("text_above", 1)
    log.strays = {number: text for number, text in log.strays.items() if start < number < end}
    if not start or end == sys.maxsize:
        log.note("no_frame")
    if start and not any(tag.name == "END-OF-LOG" for tag in tags):
        log.note("cut_short")
    tags = [tag for tag in tags if tag.line >= start and (tag.line <= end or tag.in_capitals)]
    calls = {callsigns.latin(tag.value[:20]) for tag in tags if tag.name == "CALLSIGN" and tag.value}
    if len(calls) > 1 and len(starts) > 1:
        raise Refused("several_logs", line=starts[1])
    return tags


def _read_tags(log: Log, tags: list[_Tag], context: Context) -> None:
    seen: Counter[str] = Counter()
    for number, tag, value, _ in tags:
        seen[tag] += bool(value)
        if value and (seen[tag] <= _MOST_OF_ONE_TAG or tag not in UNDERSTOOD_TAGS):
            log.header.line_of.setdefault({"CALLSIGN": "call"}.get(tag, tag.split("-")[0].lower()), number)
            read_tag(log, tag, value[:1000])
    _name_the_operator(log.header)
    if context.is_listener(log.header):
        log.header.set_listeners_number()


def read_tag(log: Log, tag: str, value: str) -> None:
    header = log.header
    if len(header.tags) < MAX_TAGS:
        header.tags.append((tag, value))
    if tag == "CALLSIGN" and header.call is None:
        header.set_call(value)
    elif tag in _CATEGORY_TAGS:
        header.read_category(value)
        if tag == "CATEGORY-POWER":
            header.set_watts(value)
    elif tag == "CATEGORY-BAND":
        header.read_category(value, band_only=True)
    elif tag == "CATEGORY-TRANSMITTER" and "SWL" in value.upper():
        header.kind = "listener"
    elif tag == "CATEGORY-TRANSMITTER":
        header.transmitters = TRANSMITTERS.get(callsigns.latin(value)) or header.transmitters
    elif tag == "CATEGORY-ASSISTED":
        header.assisted = callsigns.latin(value) in ("ASSISTED", "YES")
    elif tag in ("CATEGORY-OVERLAY", "CATEGORY-TIME", "CATEGORY-STATION"):
        words = re.findall(r"[A-Z0-9-]{1,30}", callsigns.latin(value))[:10]
        header.add_overlays(each for each in words if tag != "CATEGORY-STATION" or each in STATIONS_WITH_A_CATEGORY)
    elif tag in ("OPERATORS", "COACH"):
        for person, is_coach in operators.on_line(value):
            group = header.coaches if is_coach or tag == "COACH" else header.operators
            if len(group) < MAX_PEOPLE and person not in group:
                group.append(person)
    elif tag == "X-POWER":
        header.set_watts(value)
    elif tag == "CLAIMED-SCORE":
        header.set_declared_score(value)
    elif tag == "GRID-LOCATOR":
        log.set_locator(value, header.line_of.get("grid"))
    elif tag in ("CONTEST", "LOCATION", "CLUB", "EMAIL") and getattr(header, tag.lower()) is None:
        setattr(header, tag.lower(), value[:200])


def _name_the_operator(header: Header) -> None:
    """Cabrillo lists operators by call and has one NAME line. Ermak may list both forms: the full one counts."""
    header.drop_calls_that_are_no_further_operator()
    unnamed = len(header.operators) <= 1 and not any(person.surname for person in header.operators)
    if unnamed and (name := next((value for tag, value in header.tags if tag == "NAME"), None)):
        person = names.from_western_name(name)
        person.call = header.operators[0].call if header.operators else None
        header.operators = [person] if person.surname else header.operators


def blanked(text: str, log: Log, context: Context, kept: Collection[int]) -> dict[int, str]:
    """The impersonal tags and the QSO lines in `kept`, by their numbers. `log` is an empty one to read into."""
    tags, qsos = _sort_lines(log, enumerate(text.split("\n"), 1))
    tags = _within_the_log(log, tags)
    _read_tags(log, tags, context)
    lines = {tag.line: f"{tag.name}: {tag.value}" for tag in tags if tag.name in UNDERSTOOD_TAGS - _PERSONAL_TAGS}
    lines |= {tag.line: f"{tag.name}: {tag.value}" for tag in tags if tag.value.upper() in STATIONS_WITH_A_CATEGORY}
    qsos = [each for each in qsos if each[0] in kept]
    for number, written, line in qso_lines.each_read(log, qsos, context, context.is_listener(log.header)):
        lines[number] = written if isinstance(line, Unreadable) else line.text
    return lines
