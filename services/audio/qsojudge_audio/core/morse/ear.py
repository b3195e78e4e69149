"""Weighs a logged call or exchange against decoys, on the dots and dashes that were read."""

import math
import string
from collections.abc import Sequence
from functools import cache
from random import Random

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz, process

from qsojudge_audio.core.ears import Match, Part, Said, near
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.morse.code import STYLES, Style, as_sent, keyed
from qsojudge_audio.core.transcripts import KeyedTransmission

_DECOYS, _LUCKY, _NEIGHBOURS = 16, 2, 3
_BY_CHANCE = 10.0
"""What any text scores on any transmission."""
_MOST_EVIDENCE = 10.0
_HEARD = 5.0


def fits(texts: Sequence[str], signs: str, snr: float) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
    """For each keyed text, how well its best stretch aligns with some stretch of `signs`, and where that ends.

    A sign that agrees is worth 1. One that differs, or is missing or extra, costs more the clearer the signal is.
    """
    slip = np.float32(np.interp(snr, (9, 25), (1.3, 3.0)))
    heard = np.frombuffer(signs.encode(), np.uint8)
    wanted = np.array([f" {each} ".encode() for each in texts]).view(np.uint8).reshape(len(texts), -1)
    ramp = slip * np.arange(len(heard) + 1, dtype=np.float32)
    row = np.zeros((len(texts), len(heard) + 1), np.float32)
    best = row.copy()
    for gains in np.where(wanted.T[:, :, None] == heard, np.float32(1), -slip):
        row[:, 1:] = np.maximum(np.maximum(row[:, :-1] + gains, row[:, 1:] - slip), 0)
        row = np.maximum.accumulate(row + ramp, axis=1) - ramp
        np.maximum(best, row, out=best)
    return best.max(axis=1), best.argmax(axis=1)


def _unlike(text: str, kept: int, random: Random) -> str:
    """Of the same shape, with each character after the first few changed, and leading zeros left."""
    kept = max(kept, len(text) - len(text.lstrip("0")))
    others = ((string.digits if each.isdigit() else string.ascii_uppercase).replace(each, "") for each in text[kept:])
    return text[:kept] + "".join(map(random.choice, others))


class MorseEar:
    qso_seconds = 32.0

    def __init__(self, logbook: Logbook, transmissions: list[KeyedTransmission]) -> None:
        self.transmissions = sorted(transmissions, key=lambda each: each.start)
        self._own_call, self._qsos = logbook.call, [each for each in logbook.qsos if self.is_for(each)]
        self._place = {(each.part, each.line): at for at, each in enumerate(self._qsos)}
        self._signs = [f" {' '.join(each.signs.split())} " for each in self.transmissions]
        self._texts = [each.text.replace(" ", "") if len(each.text) > 3 else "" for each in self.transmissions]
        # Then the entrant's own transmissions are known.
        self._mutes = sum(each.muted for each in self.transmissions) > len(self.transmissions) / 10
        self._said, self._ways, self._decoys = cache(self._weigh), cache(self._ways_to_send), cache(self._rivals)

    def is_for(self, qso: LoggedQso) -> bool:
        return qso.keyed

    def most_like(self, call: str) -> list[int]:
        return [
            at for _, _, at in process.extract(call, self._texts, scorer=fuzz.partial_ratio, limit=3, score_cutoff=80)
        ]

    def said(self, at: int, qso: LoggedQso, part: Part) -> Said:
        if self._mutes and part != "call" and self.transmissions[at].muted != (part == "sent"):
            return Said(at, 0)
        return self._said(at, self._place[qso.part, qso.line], part)

    def hears(self, match: Match) -> bool:
        """With no sent exchange, it may be a station that was only listened to."""
        received = sum(each.evidence for each in match.received)
        return bool(match.sent and match.calls) and match.call + min(received, match.call + 2) >= _HEARD

    def call_came_first(self, qso: LoggedQso, match: Match, characters: int) -> bool | None:
        """False only where nothing at all was received before the entrant's call."""
        own = [at for at in near(self, match.transmissions[-1], self.qso_seconds, 0) if self._gives_own_call(at)]
        if not own:
            return None
        before = [at for at in near(self, own[-1], 12, 0) if at < own[-1] and not self.transmissions[at].muted]
        pieces = {qso.call[at : at + characters] for at in range(max(1, len(qso.call) - characters + 1))}
        if any(piece in self._texts[at] for at in before for piece in pieces):
            return True
        return None if before or self.transmissions[own[-1]].start < 12 else False

    def _gives_own_call(self, at: int) -> bool:
        return self.transmissions[at].muted and self._own_call in self._texts[at]

    def _ways_to_send(self, place: int, part: Part) -> dict[str, Style]:
        qso = self._qsos[place]
        if part == "call":
            return {keyed(qso.call): STYLES[0]}
        return {as_sent(qso.fields(part), style): style for style in STYLES}

    def _weigh(self, at: int, place: int, part: Part) -> Said:
        signs, snr, ways = self._signs[at], self.transmissions[at].snr, self._ways(place, part)
        texts = list(ways)
        by_chance = min(_BY_CHANCE + math.log(len(texts)), 0.7 * max(map(len, texts)))
        if len(signs) <= by_chance + 2:
            return Said(at, 0)
        scores, ends = fits(texts, signs, snr)
        if scores[best := int(scores.argmax())] <= by_chance:
            return Said(at, 0)
        decoys = [each for each in self._decoys(place, part, ways[texts[best]]) if each not in ways]
        # Of many made-up decoys a few come close by luck. The neighbours' serials were really sent.
        rivals = np.sort(fits(decoys, signs, snr)[0])[-1 if part == "sent" else -_LUCKY :] if decoys else [0]
        rival = max(by_chance, float(rivals[0]))
        used = range(max(0, int(ends[best]) - len(texts[best]) + 1), int(ends[best]) - 2)
        return Said(at, min(_MOST_EVIDENCE, float(scores[best]) - rival), frozenset((at, each) for each in used))

    def _rivals(self, place: int, part: Part, style: Style) -> list[str]:
        """What else could have been on the air there: it shares whatever many of the log's QSOs share."""
        qso = self._qsos[place]
        random = Random(qso.call)
        if part == "sent":
            around = self._qsos[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS + 1]
            return list({as_sent(each.fields(part), way) for each in around for way in STYLES})
        others = random.sample(self._qsos, min(_DECOYS, len(self._qsos)))
        if part == "call":
            suffix = len(qso.call.rstrip(string.ascii_uppercase)) or len(qso.call) // 2
            made_up = [_unlike(qso.call, suffix, random) for _ in range(_DECOYS)]
            return [keyed(each) for each in (self._own_call, *made_up, *(each.call for each in others))]
        made = [[_unlike(each, 0, random) for each in qso.fields(part)] for _ in range(_DECOYS)]
        return [as_sent(each, style) for each in (*made, *(each.fields(part) for each in others))]
