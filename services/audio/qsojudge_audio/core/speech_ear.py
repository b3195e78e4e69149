"""How well a call or exchange fits the letters and digits that were spotted in speech."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core import spots
from qsojudge_audio.core.ears import Fields, Fit
from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.core.spelling import MOST_WORDS, SYMBOLS
from qsojudge_audio.core.transcripts import SpokenTransmission

_WIDTHS = (3, 2, 1)
"""Leading zeros are often left unsaid."""
_MISSED, _USUAL = 0.1, 0.1
_BY_CHANCE = 1.0
_SURE, _BETTER = 7.0, 3.0
_LIKE_A_CALL = 3
"""In letters and digits. Fewer may be read into any word."""


@cache
def _spoken(fields: Fields, way: int) -> tuple[int, ...]:
    digits = (each.lstrip("0").zfill(min(len(each), _WIDTHS[way])) if each.isdigit() else each for each in fields)
    return tuple(SYMBOLS.index(each) for each in "".join(digits) if each in SYMBOLS)[:MOST_WORDS]


@cache
def _next_word(steps: int) -> NDArray[np.float64]:
    apart = np.arange(steps) - np.arange(steps)[:, None]
    return np.where((apart >= spots.LEAST_STEPS) & (apart <= spots.MOST_STEPS), np.exp(-abs(apart - 4) / 4), 0) / 4.6


class SpeechEar:
    qso_seconds, heard, clearly_better = 16.0, 5.25, 2.0

    def __init__(self, transmissions: list[SpokenTransmission]) -> None:
        self.transmissions = sorted(transmissions, key=lambda each: each.start)
        found = [spots.of_text(each.text) for each in self.transmissions]
        # A model has its favourites. Clear words are left out of that count, as some are really said often.
        usual = sum(np.minimum(each, _USUAL).sum(axis=0) for each in found) + np.full(len(SYMBOLS), 3.0)
        usual /= sum(map(len, found)) + 150
        self._odds = [each / usual / 1.5 + _MISSED for each in found]
        self.read = cache(self._read)

    def is_for(self, qso: LoggedQso) -> bool:
        return qso.spoken

    def _read(self, at: int) -> str:
        return spots.reading(self.transmissions[at].text)

    def has_a_call_too(self, at: int, exchange: Fields) -> bool:
        return len(self.read(at)) - len("".join(exchange)) >= _LIKE_A_CALL

    def fit(self, at: int, fields: Fields) -> Fit:
        ways = {_spoken(fields, way): way for way in reversed(range(len(_WIDTHS)))}
        ends = {text: self._ends(at, [text])[0] for text in ways if text}
        best = max(ends, key=lambda text: ends[text].sum(), default=None)
        if best is None or (score := float(np.log(ends[best].sum() + 1e-30)) - _BY_CHANCE) <= 0:
            return Fit(0)
        last = int(ends[best].argmax())
        return Fit(score, ways[best], range(max(0, last - 3 * len(best) + 3), last + 1))

    def verified(self, at: int, fields: Fields) -> float | None:
        return self.transmissions[at].weighed.get(" ".join(fields))

    def bears_out(self, at: int, other: Fields, logged: Fields) -> bool:
        this, that = self.verified(at, other), self.verified(at, logged)
        return this is not None and that is not None and this >= max(_SURE, that + _BETTER)

    def scores(self, at: int, decoys: Sequence[Fields], like: Fields, way: int) -> NDArray[np.float32]:
        texts = {_spoken(each, way) for each in decoys} - {_spoken(like, way), ()}
        sums = [
            self._ends(at, [each for each in texts if len(each) == length]).sum(axis=1)
            for length in set(map(len, texts))
        ]
        return np.asarray(np.log(np.concatenate([[], *sums]) + 1e-30) - _BY_CHANCE, np.float32)

    def _ends(self, at: int, texts: list[tuple[int, ...]]) -> NDArray[np.float64]:
        """For texts of one length: the odds that each is said, by the step of its last word."""
        odds = self._odds[at].T[np.array(texts).T].astype(np.float64)
        ends, onwards = odds[0] / odds.shape[2], _next_word(odds.shape[2])
        for each in odds[1:]:
            ends = ends @ onwards * each
        return np.asarray(ends)
