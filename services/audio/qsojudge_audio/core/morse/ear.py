"""How well a call or exchange fits the dots and dashes that were read."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.ears import Fields, Fit
from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.core.morse.code import STYLES, as_sent
from qsojudge_audio.core.transcripts import KeyedTransmission

_BY_CHANCE = 10.0
"""What any text scores on any transmission."""
_CLEAR = 15
"""In decibels. Below it, signs are often misread."""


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


@cache
def _ways(fields: Fields) -> dict[str, int]:
    return {as_sent(fields, style): way for way, style in enumerate(STYLES)}


def _by_chance(fields: Fields) -> float:
    return min(_BY_CHANCE + math.log(len(_ways(fields))), 0.7 * max(map(len, _ways(fields))))


class MorseEar:
    qso_seconds, heard, clearly_better = 32.0, 7.0, 2.5

    def __init__(self, transmissions: list[KeyedTransmission]) -> None:
        self.transmissions = sorted(transmissions, key=lambda each: each.start)
        self._signs = [f" {' '.join(each.signs.split())} " for each in self.transmissions]

    def is_for(self, qso: LoggedQso) -> bool:
        return qso.keyed

    def read(self, at: int) -> str:
        return self.transmissions[at].text

    def has_a_call_too(self, at: int, exchange: Fields) -> bool:
        return False  # cut numbers look like calls

    def fit(self, at: int, fields: Fields) -> Fit:
        texts, by_chance = list(_ways(fields)), _by_chance(fields)
        if len(self._signs[at]) <= by_chance + 2 or not any(texts):
            return Fit(0)
        scores, ends = fits(texts, self._signs[at], self.transmissions[at].snr)
        best = int(scores.argmax())
        used = range(max(0, int(ends[best]) - len(texts[best]) + 1), int(ends[best]) - 2)
        return Fit(max(0, float(scores[best]) - by_chance), _ways(fields)[texts[best]], used)

    def verified(self, at: int, fields: Fields) -> float | None:
        return None

    def bears_out(self, at: int, other: Fields, logged: Fields) -> bool:
        """A neighbour's texts are read too, so it must be the entrant's own, or nearly the logged one and in its place."""
        said, this, that = self.transmissions[at], self.fit(at, other), self.fit(at, logged)
        in_its_place = that.score > 0.4 * this.score and not set(this.used).isdisjoint(that.used)
        return said.snr >= _CLEAR and (said.muted or in_its_place)

    def scores(self, at: int, decoys: Sequence[Fields], like: Fields, way: int) -> NDArray[np.float32]:
        texts = [text for each in decoys if (text := as_sent(each, STYLES[way])) not in _ways(like)]
        return (
            fits(texts, self._signs[at], self.transmissions[at].snr)[0] - _by_chance(like)
            if texts
            else np.zeros(0, np.float32)
        )
