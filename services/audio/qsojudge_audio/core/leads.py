"""What a placed QSO's sound suggests besides: leads for the judge, never verdicts."""

import re
from collections.abc import Iterator

from qsojudge_audio.core.ears import Fields, near
from qsojudge_audio.core.evidence import Evidence, Part
from qsojudge_audio.core.search import HINT, Match

PARTS: tuple[Part, ...] = ("call", "received")
_CALL = re.compile("(?=([A-Z]{1,2}[0-9][A-Z]{1,3}))")
_CUT_DIGITS = str.maketrans("TOAN", "0019")
_LISTENS_SECONDS, _SILENT_SECONDS = 12, 4


def sounds_like(evidence: Evidence, place: int, match: Match, part: Part) -> str | None:
    """Another call or received exchange, which explains the QSO's sound clearly better than the logged one."""
    logged = evidence.fields(place, part)
    sure = (
        each for at, each in other_readings(evidence, place, match, part) if evidence.ear.bears_out(at, each, logged)
    )
    return " ".join(next(sure, ())) or None


def other_readings(evidence: Evidence, place: int, match: Match, part: Part) -> list[tuple[int, Fields]]:
    """The transmissions in which something else than the logged text was read, and what. The best first."""
    ear, logged = evidence.ear, evidence.fields(place, part)
    if not match.sent:
        return []
    around = near(ear, match.sent[0].at, ear.qso_seconds * (0.7 if part == "call" else 0.4), ear.qso_seconds * 0.4)
    around = [
        at
        for at in {*around, *match.transmissions}
        if evidence.may_hold(at, part) and (part == "call" or at != match.sent[0].at)
    ]
    known = {evidence.fields(each, part) for each in range(len(evidence.qsos))[max(0, place - 2) : place + 3]}
    read = {at: set(_readings(ear.read(at), logged, part)) for at in around}
    if any(logged in each for each in read.values()):
        return []
    own = (evidence.own_call,)

    rivals = [
        (fit.score, at, fields)
        for at in around
        for fields in read[at] - known
        if (fit := evidence.fit(at, fields)).score >= ear.heard
        and not any(evidence.explains(at, each, fit.used, fit.score - ear.clearly_better) for each in (own, *known))
    ]
    least = max((evidence.fit(at, logged).score for at in around), default=0) + ear.clearly_better
    return [(at, fields) for score, at, fields in sorted(rivals, reverse=True) if score >= least]


def _readings(text: str, logged: Fields, part: Part) -> Iterator[Fields]:
    """Whatever in the text has a call's shape, or the logged exchange's."""
    if part == "call":
        yield from ((each,) for each in _CALL.findall(text))
        return
    for found in re.finditer(f"(?={''.join(map(_shape, logged))})", text.replace(" ", "")):
        yield tuple(
            each.translate(_CUT_DIGITS) if field.isdigit() else each
            for each, field in zip(found.groups(), logged, strict=True)
        )


def _shape(field: str) -> str:
    digit = "[0-9TOAN]" if field.isdigit() else "[0-9]"
    return "(" + "".join(digit if each.isdigit() else "[A-Z]" for each in field) + ")"


def call_came_first(evidence: Evidence, place: int, match: Match, characters: int) -> bool | None:
    """Whether so much of the other call was received before the entrant gave their own. None if the sound cannot tell.

    A weak station may be there and not be made out, so it is false only where nothing at all was received.
    """
    ear, call = evidence.ear, evidence.qsos[place].call
    last = (match.sent or match.parts)[0].at
    own = [
        at
        for at in near(ear, last, ear.qso_seconds, 0)
        if evidence.may_hold(at, "sent") and evidence.fit(at, (evidence.own_call,)).score >= ear.heard
    ]
    if not own:
        return None
    # With no muting, the later one may be the other station's answer.
    calling = ear.transmissions[at := own[-1] if evidence.mutes else own[0]]
    before = [each for each in near(ear, at, _LISTENS_SECONDS, 0) if each < at and not ear.transmissions[each].muted]
    pieces = {call[first : first + characters] for first in range(max(1, len(call) - characters + 1))}
    if any(
        evidence.said(each, place, "call").evidence >= HINT or any(piece in ear.read(each) for piece in pieces)
        for each in before
    ):
        return True
    silent = all(ear.transmissions[each].end < calling.start - _SILENT_SECONDS for each in before)
    return False if silent and match.received and calling.start > _LISTENS_SECONDS else None
