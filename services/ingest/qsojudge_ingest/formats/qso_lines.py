"""Cabrillo's QSO lines, read one by one."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from qsojudge_domain import bands, callsigns
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_ingest.formats import spreadsheets, tokens
from qsojudge_ingest.formats.grammar import MAX_WORDS, calls_only, grammar_of
from qsojudge_ingest.formats.log import Context, Log, Row
from qsojudge_ingest.formats.notes import Unreadable

Numbered = tuple[int, str]

QSO = re.compile(
    r"([XХ][- ]?)?QS[OО0](?: {0,20}:| (?= {0,20}[0-9]{2}))|(?=[0-9.]{3,9} +[A-Z]{2,4} +[0-9]{2}[0-9./-]{6,8} )", re.I
)
_MOST_WRAPS = 3
_PART_OF_A_QSO = re.compile(r"(?=.*[0-9])[^@]{1,20}|[A-Z]{1,6}|[a-z]{1,3}|[АВЕКМНОРСТУХ]{2}|[-?]")
_SHORT_NUMBER = re.compile("[0-9]{1,4}")


class Line(NamedTuple):
    text: str
    """Without any words that were passed over, as it may be published."""
    row: Row
    repairs: set[str | None]
    cost: int
    """How far the line is from the contest's usual form."""
    order: tuple[ExchangeField, ...]


def unquoted(line: str) -> tuple[str, bool]:
    """Without a mail's `>` before it, or a spreadsheet's marks; and whether it had the latter."""
    written = line.lstrip(" >").rstrip(" ")
    text = spreadsheets.cabrillo_line(written)
    return text.strip(' "') if text.startswith('"') else text, text != written


def is_excluded(text: str) -> bool:
    return bool((mark := QSO.match(text)) and mark[1])


def read(log: Log, lines: Iterable[Numbered], context: Context, listener: bool) -> None:
    for number, text, line in each_read(log, lines, context, listener):
        if isinstance(line, Unreadable):
            log.add_unreadable(number, text, line, is_excluded(text))
        else:
            log.add(number, line.text, line.row, line.repairs, is_excluded(text))
            log.orders += [line.order] if line.order else []


def each_read(
    log: Log, lines: Iterable[Numbered], context: Context, listener: bool
) -> Iterator[tuple[int, str, Line | Unreadable]]:
    """A line takes in the stray lines below it if they fit: a mail program has wrapped it."""
    for number, written in lines:
        text, from_a_sheet = unquoted(written)
        if from_a_sheet:
            log.note("saved_from_spreadsheet", number)
        best: Line | Unreadable
        try:
            best = _read_line(text, log, context, listener, from_a_sheet)
        except Unreadable as fault:
            best = fault
        taken = 0
        for count, whole in _unwrapped(text, number, log.strays):
            with suppress(Unreadable):
                line = _read_line(whole, log, context, listener, from_a_sheet)
                if isinstance(best, Unreadable) or (line.cost, -count) < (best.cost, -taken):
                    best, taken = line._replace(repairs=line.repairs | {"line_wrapped"}), count
        for below in range(taken):
            del log.strays[number + 1 + below]
        yield number, text, best


def _unwrapped(text: str, number: int, strays: dict[int, str]) -> Iterator[tuple[int, str]]:
    for count in range(1, _MOST_WRAPS + 1):
        below = strays.get(number + count, "")
        if not below or not all(map(_PART_OF_A_QSO.fullmatch, below.split(maxsplit=MAX_WORDS))):
            return
        yield count, f"{text} {below}"
        yield count, text.removesuffix("=") + below  # broken in the middle of a word
        text = f"{text} {below}"


def _read_line(text: str, log: Log, context: Context, listener: bool, from_a_sheet: bool) -> Line:
    body = mark.end() if (mark := QSO.match(text)) else 0
    written = text[body:].split(maxsplit=MAX_WORDS)
    if len(written) > MAX_WORDS:
        raise Unreadable("line_too_long")
    repairs: set[str | None] = {None if text.isascii() else "look_alikes"}
    written = _with_frequency_and_mode_apart(written)
    if len(written) < 6:
        raise Unreadable("line_too_short")
    if hour_lost := from_a_sheet and written[3].isdigit() and len(written[3]) < 3:  # 0005 became the number 5
        written[3] = written[3].zfill(4)
    words = [tokens.without_stray_signs(word.upper(), repairs) for word in written]
    frequency, mode = tokens.frequency(words[0][:40], context.bands), tokens.mode(words[1][:40], context.modes)
    minute = context.minute(words[2][:40], words[3][:40], repairs)
    rest = [callsigns.latin(word) for word in words[4:]]
    if listener:
        rest = _without_the_listener(rest, log.header.call)
    grammar = grammar_of(context.exchange, listener) if context.exchange else None
    split = grammar.split(rest, mode.value == "CW", remarks=log.format != "json") if grammar else calls_only(rest)
    repairs |= {frequency.repair, mode.repair, *split.repairs}
    used = len(written) - split.left_over
    if hour_lost or mode.repair == "mode_assumed" or not all(map(_SHORT_NUMBER.fullmatch, written[used:])):
        text = " ".join([text[:body], written[0], mode.value, *written[2:used]]).lstrip()
    values = dict.fromkeys(
        (each for field in context.exchange if field.optional for each in (field.sent, field.received)), ""
    )
    values |= dict(split.values)
    calls = {column: context.call(values[column]) for column in ("own", "call")}
    row: Row = {**frequency.value._asdict(), "mode": mode.value, "minute": minute, **values, **calls}
    row |= context.transmitter(split.transmitter)
    return Line(text, row, repairs, split.cost, split.order)


def _with_frequency_and_mode_apart(words: list[str]) -> list[str]:
    """`80 m CW` and `3510 kHz CW` have a word too many, and a line with no mode has one too few."""
    if (
        words[1:]
        and words[1].isalpha()
        and len(words[0] + words[1]) < 20
        and bands.parse_frequency(words[0] + words[1])
    ):
        words = [words[0] + words[1], *words[2:]]
    if words[1:] and tokens.looks_like_a_date(words[1]):
        words = [words[0], "?", *words[1:]]
    return words


def _without_the_listener(words: list[str], own: str | None) -> list[str]:
    """A listener's own number may come first, in one word or with spaces."""
    for count in range(min(len(words) - 1, 4), 0, -1):
        if own and re.sub(r"\W", "", "".join(words[:count])) == re.sub(r"\W", "", own):
            return words[count:]
    return words[1:] if "-" in words[0] and words[1:] else words
