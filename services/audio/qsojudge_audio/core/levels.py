"""Levels against the receiver's noise: where a channel is busy, and where its radio sends.

While a radio sends, its receiver's noise is gone. Speech leaves some band of the spectrum empty at most moments, and
there the level falls far below the noise, which no received signal can bring about.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.media import RATE, Samples

Levels = NDArray[np.float32]
Mask = NDArray[np.bool_]

FRAME = 512
FRAME_SECONDS = FRAME / RATE
_BANDS, _BINS_IN_A_BAND, _FIRST_BIN = 7, 10, 12  # 375 to 2560 Hz, within any SSB filter
_STEADY_FRAMES, _STEADY_DB = 8, 1.2
_FLOOR_FRAMES = 1000
_BUSY_DB = 3


@dataclass(frozen=True)
class Activity:
    busy: Mask
    sending: Mask
    level: Levels
    """In decibels over the noise."""


def band_levels(samples: Samples) -> Levels:
    """Decibels by channel, frame and band."""
    frames = samples[:, : samples.shape[1] // FRAME * FRAME].reshape(len(samples), -1, FRAME)
    spectrum = np.fft.rfft(frames * np.hanning(FRAME))[..., _FIRST_BIN : _FIRST_BIN + _BANDS * _BINS_IN_A_BAND]
    power = (abs(spectrum) ** 2).reshape(*frames.shape[:2], _BANDS, _BINS_IN_A_BAND).mean(axis=-1)
    return np.asarray(10 * np.log10(power + 1e-10), np.float32)


def runs(mask: Mask, bridged: int = 0) -> list[tuple[int, int]]:
    """The first frame of each stretch and the one after its last. Gaps of up to `bridged` frames do not part it."""
    at = np.flatnonzero(mask)
    if not len(at):
        return []
    parted = np.flatnonzero(np.diff(at) > bridged + 1)
    return list(zip(at[np.r_[0, parted + 1]].tolist(), (at[np.r_[parted, -1]] + 1).tolist(), strict=True))


def activity(levels: Levels) -> Activity:
    """Of one channel."""
    sending = np.zeros(len(levels), bool)
    found = _over_the_noise(levels) if len(levels) >= _STEADY_FRAMES else None
    if found is None:
        return Activity(sending, sending, np.zeros(len(levels), np.float32))
    over, depth = found
    loud, empty = _total(over) > _BUSY_DB, over.min(axis=1) < -depth
    busy = np.zeros(len(levels), bool)
    for first, end in runs(loud | empty, bridged=6):
        busy[first:end] = loud[first:end].sum() >= 6
    for first, end in runs(empty, bridged=30):
        # A quieter band or a pause also lacks noise, but has no speech in it.
        near = slice(max(0, first - 6), end + 6)
        sending[first:end] = empty[first:end].sum() >= 4 and (_total(over[near]) > 3 * _BUSY_DB).sum() >= 4
    return Activity(busy, sending & busy, _total(over))


def _total(levels: Levels) -> Levels:
    total: Levels = 10 * np.log10((10 ** (levels / 10)).mean(axis=1))
    return total


def _over_the_noise(levels: Levels) -> tuple[Levels, float] | None:
    """Levels less the noise around them, and a depth that this file's noise does not reach by chance."""
    windows = np.lib.stride_tricks.sliding_window_view(_total(levels), _STEADY_FRAMES)
    steady = np.flatnonzero(windows.std(axis=1) < _STEADY_DB) + _STEADY_FRAMES // 2
    if len(steady) < _STEADY_FRAMES:
        return None
    over = np.empty_like(levels)
    for first in range(0, len(levels), _FLOOR_FRAMES):
        low, high = np.searchsorted(steady, [first - _FLOOR_FRAMES, first + 2 * _FLOOR_FRAMES])
        near = steady[low:high] if high - low >= _STEADY_FRAMES else steady
        over[first : first + _FLOOR_FRAMES] = levels[first : first + _FLOOR_FRAMES] - np.median(levels[near], axis=0)
    spread = 1.48 * float(np.median(abs(over[steady])))
    return over, max(10.0, 5.5 * spread)
