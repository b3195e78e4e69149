"""Reads a signal's dots and dashes, at the speed that fits it best."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.morse.signals import STEP, Signal, smooth

_DOTS = 1.2 / np.geomspace(14, 48, 15) / STEP
"""In frames, from 14 to 48 words a minute."""
_PAUSE = 1.0
"""The seconds of silence that end a transmission."""


@dataclass(frozen=True)
class Keyed:
    first: int
    end: int
    signs: str
    wpm: float
    snr: float
    """In decibels, within a dot."""


def _marks(signal: Signal, dot: float) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Each one's first frame and end, and its height over the noise. The threshold follows the fading."""
    length = max(1, round(0.9 * dot) - 4)
    height = abs(smooth(signal.wave, length)) * np.sqrt(1 + (length - 1) / 6)
    reach = int(4 * dot)
    level = np.lib.stride_tricks.sliding_window_view(np.pad(smooth(height, int(dot)), reach), 2 * reach + 1)[::4].max(
        axis=1
    )
    level = smooth(level, reach // 4).repeat(4)[: len(height)]
    down = smooth((height > np.maximum(0.38 * level, 1.45)).astype(np.float32), int(dot / 2) | 1) > 0.5
    marks = np.flatnonzero(np.diff(down, prepend=False, append=False)).reshape(-1, 2)
    sums = np.r_[0, height.cumsum()]
    heights = (sums[marks[:, 1]] - sums[marks[:, 0]]) / np.diff(marks)[:, 0]
    real = (heights - 1.45) * np.sqrt(np.diff(marks)[:, 0] / dot) > 0.3
    return marks[real], heights[real]


def _misfit(marks: NDArray[np.int64], dot: float) -> float:
    """How far the marks and gaps are from one dot or three. A longer gap fits any speed."""
    on, off = np.diff(marks)[:, 0] / dot, (marks[1:, 0] - marks[:-1, 1]) / dot
    lengths = np.log(np.r_[on, np.minimum(off, 3.6)])
    return float(np.minimum(np.minimum(abs(lengths), 1.3 * abs(lengths - np.log(3))), 0.6).mean())


def read(signal: Signal) -> list[Keyed]:
    tried = [(dot, *_marks(signal, dot)) for dot in _DOTS]
    if not (tried := [each for each in tried if len(each[1]) >= 3]):
        return []
    dot, marks, heights = min(tried, key=lambda each: _misfit(each[1], each[0]) + 0.5 / len(each[1]))
    parted = np.flatnonzero((marks[1:, 0] - marks[:-1, 1]) * STEP > max(_PAUSE, 14 * dot * STEP)) + 1
    return [
        Keyed(
            signal.first + int(part[0, 0]),
            signal.first + int(part[-1, 1]),
            _signs(part, dot),
            1.2 / (dot * STEP),
            20 * float(np.log10(np.median(tall))),
        )
        for part, tall in zip(np.split(marks, parted), np.split(heights, parted), strict=True)
        if len(part) >= 3
    ]


def _signs(marks: NDArray[np.int64], dot: float) -> str:
    on, off = np.diff(marks)[:, 0] / dot, np.r_[(marks[1:, 0] - marks[:-1, 1]) / dot, 0]
    return "".join(
        ("-" if mark > 1.9 else ".") + " " * (int(gap > 1.95) + int(gap > 5)) for mark, gap in zip(on, off, strict=True)
    )
