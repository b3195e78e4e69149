"""How much better a logged call or exchange explains a transmission than decoys do, in any mode."""

import string
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import Literal

from qsojudge_audio.core.ears import Ear, Fields, Fit
from qsojudge_audio.core.logbook import Logbook

Part = Literal["call", "sent", "received"]
PARTS: tuple[Part, ...] = ("call", "sent", "received")
Sounds = frozenset[tuple[int, int]]
"""A transmission's number, and a place in it."""

_DECOYS, _LUCKY, _NEIGHBOURS = 16, 2, 3
_MOST_EVIDENCE = 10.0
_CLOSE_SERIALS = 2.0
_FAINT, _UNREAD = 0.5, 2.0
"""Scores: the least at which a serial fits at all, and that below which a call in clean sound counts for less."""
_ALL_OF_IT = range(140)


@dataclass(frozen=True)
class Said:
    at: int
    """The transmission's number."""
    evidence: float
    """Roughly, the logarithm of how much likelier these sounds are if it was said."""
    sounds: Sounds = frozenset()


def _said(at: int, evidence: float, fit: Fit) -> Said:
    return Said(at, min(_MOST_EVIDENCE, evidence), frozenset((at, each) for each in fit.used or _ALL_OF_IT))


def prefix_length(call: str) -> int:
    return len(call.rstrip(string.ascii_uppercase)) or len(call) // 2


def unlike(text: str, kept: int, random: Random) -> str:
    """Of the same shape, with each character after the first few changed, and leading zeros left."""
    kept = max(kept, len(text) - len(text.lstrip("0")))
    others = ((string.digits if each.isdigit() else string.ascii_uppercase).replace(each, "") for each in text[kept:])
    return text[:kept] + "".join(map(random.choice, others))


def _rival(scores: list[float], part: Part) -> float:
    """Of many made-up decoys a few come close by luck. The neighbours' serials were really sent, and differ little."""
    best = sorted([0.0] * _LUCKY + scores)
    return max(0, best[-1] - _CLOSE_SERIALS) if part == "sent" else best[-_LUCKY]


class Evidence:
    def __init__(self, logbook: Logbook, ear: Ear) -> None:
        self.ear, self.own_call = ear, logbook.call
        self.numbers = [number for number, qso in enumerate(logbook.qsos) if ear.is_for(qso)]
        """In the logbook. Here a QSO goes by its place among these."""
        self.qsos = [logbook.qsos[number] for number in self.numbers]
        self.mutes = sum(each.muted for each in ear.transmissions) > len(ear.transmissions) / 10
        """Then the entrant's own transmissions are known."""
        self.fit, self.fields = cache(ear.fit), cache(self._fields)
        self.said, self._decoys = cache(self._weigh), cache(self._rivals)

    def _fields(self, place: int, part: Part) -> Fields:
        return (self.qsos[place].call,) if part == "call" else tuple(self.qsos[place].fields(part))

    def may_hold(self, at: int, part: Part) -> bool:
        return not self.mutes or part == "call" or self.ear.transmissions[at].muted == (part == "sent")

    def explains(self, at: int, fields: Fields, used: range, score: float) -> bool:
        """Whether this text fits those places in the transmission better than the score."""
        fit = self.fit(at, fields)
        return fit.score > score and not set(fit.used).isdisjoint(used)

    def faintly_sent(self, at: int, place: int) -> Said | None:
        """If the entrant's exchange fits at all, with no regard to its rivals."""
        fields = self.fields(place, "sent")
        fit = self.fit(at, fields)
        return _said(at, _FAINT, fit) if max(fit.score, self.ear.verified(at, fields) or 0) >= _FAINT else None

    def _weigh(self, at: int, place: int, part: Part) -> Said:
        if not self.may_hold(at, part):
            return Said(at, 0)
        fields, decoys = self.fields(place, part), self._decoys(place, part)
        fit, verified, evidence = self.fit(at, fields), self.ear.verified(at, fields), 0.0
        if fit.score >= 1:
            if part == "call" and self.explains(at, (self.own_call,), fit.used, fit.score):
                return Said(at, 0)
            evidence = fit.score - _rival(self.ear.scores(at, decoys, fields, fit.way).tolist(), part)
        if verified is not None:  # the text may only add to what the sound itself says
            others = [self.ear.verified(at, each) or 0 for each in set(decoys) - {fields}]
            sound = verified - _rival(others, part)
            evidence = max(sound, evidence if part == "sent" else (evidence + sound) / 2)
            if part == "call" and self.ear.transmissions[at].muted:  # in clean sound, a call is mostly read too
                evidence -= max(0, _UNREAD - fit.score)
        return _said(at, evidence, fit) if evidence > 0 else Said(at, 0)

    def _rivals(self, place: int, part: Part) -> list[Fields]:
        """What else could have been on the air there: it shares whatever many of the log's QSOs share."""
        places, call = range(len(self.qsos)), self.qsos[place].call
        if part == "sent":
            return [self.fields(each, part) for each in places[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS + 1]]
        random = Random(call)
        logged = [self.fields(each, part) for each in random.sample(places, min(_DECOYS, len(places)))]
        if part == "call":
            return [(self.own_call,), *logged, *((unlike(call, prefix_length(call), random),) for _ in range(_DECOYS))]
        return [
            *logged,
            *(tuple(unlike(each, 0, random) for each in self.fields(place, part)) for _ in range(_DECOYS)),
        ]
