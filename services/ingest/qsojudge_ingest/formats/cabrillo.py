"""Ermak and Cabrillo 2 and 3. Ermak is Cabrillo 3 with a Russian header, and no marker tells them apart."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from qsojudge_domain import callsigns, locators
from qsojudge_domain.limits import MAX_PEOPLE
from qsojudge_ingest.formats import people, tokens
from qsojudge_ingest.formats.grammar import MAX_WORDS, calls_only, grammar_of
from qsojudge_ingest.formats.header import Header
from qsojudge_ingest.formats.log import Context, Log, Row
from qsojudge_ingest.formats.notes import Refused, Unreadable

Numbered = tuple[int, str]
MAX_TAGS = 1000
_MOST_OF_ONE_TAG = 200

MARK = re.compile(r"^[ >\"]{0,20}START-OF-LOG", re.IGNORECASE | re.MULTILINE)
WEAK_MARK = re.compile(r"^[ >\"]{0,20}(?:CALLSIGN|QSO) {0,20}:", re.IGNORECASE | re.MULTILINE)
_QSO = re.compile(
    r"(X[- ]?)?QSO(?: {0,20}:| (?= {0,20}[0-9]{2}))|(?=[0-9.]{3,9} +[A-Z]{2,4} +[0-9]{2}[0-9./-]{6,8} )", re.I
)
_TAG = re.compile(r"([^\W\d_][\w -]{0,39}?) {0,20}:(.*)|((?:START|END)[- ]OF[- ]LOG)(.*)", re.IGNORECASE)
_CATEGORY_TAGS = {"CATEGORY", "CATEGORY-OPERATOR", "CATEGORY-MODE", "CATEGORY-POWER"}
UNDERSTOOD_TAGS = _CATEGORY_TAGS | {
    "START-OF-LOG", "END-OF-LOG", "CREATED-BY", "CALLSIGN", "CONTEST", "CATEGORY-BAND", "CATEGORY-TRANSMITTER",
    "CATEGORY-OVERLAY", "X-POWER", "OPERATORS", "LOCATION", "GRID-LOCATOR", "CLUB", "EMAIL",
}  # fmt: skip
_ALIASES = {
    "CALL": "CALLSIGN",
    "CALL-SIGN": "CALLSIGN",
    "OPERATOR": "OPERATORS",
    "ARRL-SECTION": "LOCATION",
    "SECTION": "LOCATION",
    "E-MAIL": "EMAIL",
    "LOCATOR": "GRID-LOCATOR",
}


def unquoted(line: str) -> str:
    """Without a mail's `>` before it, or a spreadsheet's quotes around it. A club's name keeps its own."""
    text = line.lstrip(" >").rstrip(" ")
    return text.strip(' "') if text.startswith('"') else text


@lru_cache(maxsize=1024)
def _tag(written: str) -> str:
    tag = re.sub("[ _]+", "-", callsigns.latin(written))
    return _ALIASES.get(tag, tag)


def read_header(log: Log, lines: Iterable[Numbered]) -> list[Numbered]:
    """Read the header from these lines, and give back those that are QSO lines."""
    qsos, tags, stray = [], [], []
    for number, line in lines:
        text = unquoted(line)
        if _QSO.match(text):
            qsos.append((number, text))
        elif match := _TAG.match(text):
            tags.append((number, _tag(match[1] or match[3]), (match[2] or match[4] or "").strip()))
        elif text:
            stray.append(number)
    start = next((number for number, tag, _ in tags if tag == "START-OF-LOG"), 0)
    end = max((number for number, tag, _ in tags if tag == "END-OF-LOG"), default=None)
    if any(number < start for number in (*stray[:1], *(number for number, _, _ in tags[:1]))):
        log.note("text_above", 1)
    for number in stray:
        if number > start and (end is None or number < end):
            log.note("stray_line", number)
    if not start or end is None:
        log.note("no_frame")
    tags = [each for each in tags if each[0] >= start]
    calls = {callsigns.latin(value[:20]): number for number, tag, value in tags if tag == "CALLSIGN" and value}
    starts = [number for number, tag, _ in tags if tag == "START-OF-LOG"]
    if len(calls) > 1 and len(starts) > 1:
        raise Refused("several_logs", line=starts[1])
    seen: Counter[str] = Counter()
    for number, tag, value in tags:
        seen[tag] += bool(value)
        if value and (seen[tag] <= _MOST_OF_ONE_TAG or tag not in UNDERSTOOD_TAGS):
            log.header.line_of.setdefault({"CALLSIGN": "call"}.get(tag, tag.split("-")[0].lower()), number)
            read_tag(log.header, tag, value[:1000])
    _name_the_operator(log.header)
    return qsos


def read_tag(header: Header, tag: str, value: str) -> None:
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
    elif tag == "CATEGORY-OVERLAY":
        header.overlays += re.findall(r"[A-Z0-9-]{1,30}", callsigns.latin(value))[:10]
    elif tag == "OPERATORS":
        found, are_coaches = people.operators_line(value)
        group = header.coaches if are_coaches else header.operators
        if len(group) < MAX_PEOPLE:
            group += [person for person in found if person not in group]
    elif tag == "X-POWER":
        header.set_watts(value)
    elif tag == "CLAIMED-SCORE":
        header.set_declared_score(value)
    elif tag == "GRID-LOCATOR" and locators.is_locator(callsigns.latin(value)):
        header.locator = callsigns.latin(value)
    elif tag in ("CONTEST", "LOCATION", "CLUB", "EMAIL") and getattr(header, tag.lower()) is None:
        setattr(header, tag.lower(), value[:200])


def _name_the_operator(header: Header) -> None:
    """Cabrillo lists operators by call and has one NAME line. Ermak may list both forms: the full one counts."""
    in_full = [person for person in header.operators if person.surname]
    calls = {person.call for person in in_full}
    if in_full:
        header.operators = [each for each in header.operators if each.surname or each.call not in (*calls, header.call)]
    elif len(header.operators) <= 1 and (name := next((value for tag, value in header.tags if tag == "NAME"), None)):
        person = people.from_western_name(name)
        person.call = header.operators[0].call if header.operators else None
        header.operators = [person] if person.surname else header.operators


def read_qsos(log: Log, lines: Iterable[Numbered], context: Context, listener: bool) -> None:
    for number, text in lines:
        mark = _QSO.match(text)
        excluded = bool(mark and mark[1])
        repairs: set[str | None] = {None if text.isascii() else "look_alikes"}
        try:
            words = text[mark.end() if mark else 0 :].upper().split(maxsplit=MAX_WORDS)
            log.add(number, text, _read_words(words, log, context, listener, repairs), repairs, excluded)
        except Unreadable as fault:
            log.add_unreadable(number, text, fault, excluded)


def _read_words(words: list[str], log: Log, context: Context, listener: bool, repairs: set[str | None]) -> Row:
    if len(words) > MAX_WORDS:
        raise Unreadable("line_too_long")
    if len(words) < 6:
        raise Unreadable("line_too_short")
    frequency, mode = tokens.frequency(words[0][:40]), tokens.mode(words[1][:40], context.modes)
    minute = context.minute(words[2][:40], words[3][:40], repairs)
    rest = [callsigns.latin(word) for word in words[4:]]
    if listener and (rest[0] == log.header.call or "-" in rest[0]) and rest[1:]:
        rest = rest[1:]
    grammar = grammar_of(context.exchange, listener) if context.exchange else None
    split = grammar.split(rest, mode.value == "CW") if grammar else calls_only(rest)
    repairs |= {frequency.repair, mode.repair, *split.repairs}
    values = dict(split.values)
    calls = {column: context.call(values[column]) for column in ("own", "call")}
    return {**frequency.value._asdict(), "mode": mode.value, "minute": minute, **values, **calls}


def blanked_line(line: str, readable: bool, unreadable: bool) -> str:
    text = unquoted(line)
    if unreadable:
        return "X-QSO: ?" if (mark := _QSO.match(text)) and mark[1] else "QSO: ?"
    tag = _TAG.match(text)
    return line if readable or (tag and _tag(tag[1] or tag[3]) in UNDERSTOOD_TAGS - {"OPERATORS", "EMAIL"}) else ""
