"""Ties the recording's seconds to the log's minutes. A cut in the recording makes a step in that tie."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from qsojudge_api.analyses import Sign

_SLACK_SECONDS = 3
_PRICE_OF_A_STEP = 3.5
"""In QSOs: a step must fit so many more of them."""
_LEAST_STEP_SECONDS = 15
_MOST_OFFSETS = 20_000


@dataclass(frozen=True)
class Vote:
    """A QSO logged in this minute seems to have ended at this second of the recording."""

    minute: int
    at: float


@dataclass(frozen=True)
class Stretch:
    first_minute: int
    last_minute: int
    start: float
    """When the recording began, in seconds since 1970, if nothing had been cut before this stretch."""


@dataclass(frozen=True)
class Timeline:
    stretches: list[Stretch]

    @classmethod
    def starting(cls, start: float) -> "Timeline":
        return cls([Stretch(0, 0, start)])

    @property
    def start(self) -> float:
        return self.stretches[0].start

    def seconds_of(self, minute: int) -> list[float]:
        """Where the minute begins. Beside a cut there are two answers."""
        lows = [-np.inf, *(each.last_minute for each in self.stretches[:-1])]
        highs = [*(each.first_minute for each in self.stretches[1:]), np.inf]
        return [
            minute * 60 - each.start
            for each, low, high in zip(self.stretches, lows, highs, strict=True)
            if low - 1 <= minute <= high + 1
        ]

    @property
    def steps(self) -> list[Sign]:
        return [
            Sign(kind="time_step", at=max(0, round(before.last_minute * 60 + 60 - before.start)), seconds=round(step))
            for before, after in pairwise(self.stretches)
            if abs(step := after.start - before.start) >= _LEAST_STEP_SECONDS
        ]


def voted(votes: list[Vote]) -> Timeline | None:
    """The offsets that put the most QSOs in their logged minute, with the fewest steps."""
    if not votes:
        return None
    votes = sorted(votes, key=lambda vote: (vote.minute, vote.at))
    middles = np.array([vote.minute * 60 + 30 - vote.at for vote in votes]).round()
    offsets, support = np.unique((middles[:, None] + np.arange(-30, 31)).ravel(), return_counts=True)
    offsets = np.sort(offsets[np.argsort(-support, kind="stable")[:_MOST_OFFSETS]])
    worth, stepped, leaders = np.zeros(len(offsets)), [], []
    for middle in middles:
        leaders.append(int(worth.argmax()))
        stepped.append(np.packbits(worth < worth.max() - _PRICE_OF_A_STEP))
        worth = np.maximum(worth, worth.max() - _PRICE_OF_A_STEP) + _fit(offsets, middle)
    path = [int(worth.argmax())]
    for at in range(len(votes) - 1, 0, -1):
        path.append(leaders[at] if np.unpackbits(stepped[at])[path[-1]] else path[-1])
    stretches = []
    for state, group in groupby(range(len(votes)), key=path[::-1].__getitem__):
        fitting = [at for at in group if _fit(offsets[state], middles[at])]
        if fitting:
            fits = _fit(offsets[:, None], middles[fitting]).sum(axis=1)
            start = float(np.median(offsets[fits >= fits.max() - 1e-6]))
            stretches.append(Stretch(votes[fitting[0]].minute, votes[fitting[-1]].minute, start))
    return Timeline(stretches)


def _fit(offsets: np.ndarray, middles: np.ndarray) -> np.ndarray:
    fit: np.ndarray = np.clip((30 + _SLACK_SECONDS - abs(offsets - middles)) / (2 * _SLACK_SECONDS), 0, 1)
    return fit
