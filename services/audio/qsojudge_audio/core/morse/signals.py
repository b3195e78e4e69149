"""Finds the keyed tones in a channel: where each begins and ends, and its pitch."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.levels import runs
from qsojudge_audio.core.media import RATE, Samples

Complex = NDArray[np.complex64]

STEP = 0.004
"""The seconds from one frame to the next."""
_RATE, _WINDOW, _HOP, _POINTS = 4000, 128, 16, 256
_BIN_HZ = _RATE / _POINTS
_LOWEST, _HIGHEST = 16, 80  # 250 to 1250 Hz
_MOST_OVER_NOISE = 5000
"""No received signal is stronger."""
_COARSE = 25
"""Frames in a step of the search."""
_FOUND, _GOES_ON = 3.0, 1.9
"""Mean power over the noise."""


@dataclass(frozen=True)
class Signal:
    first: int
    """Its first frame."""
    pitch: float
    wave: Complex
    """Brought down to 0 Hz, in units of the noise."""
    muted: bool
    """The receiver's noise is gone, as it is while the entrant sends."""


def smooth(values: NDArray[Any], length: int) -> NDArray[Any]:
    """The mean of so many around each, along the first axis."""
    before = length // 2
    padded = np.pad(values, [(before + 1, length - 1 - before), *[(0, 0)] * (values.ndim - 1)], mode="edge")
    sums = padded.cumsum(axis=0, dtype=np.result_type(values, np.float64))
    return np.asarray((sums[length:] - sums[:-length]) / length)


def spectrum(samples: Samples) -> Complex:
    """By frame and bin."""
    count = len(samples) * _RATE // RATE
    slow = np.fft.irfft(np.fft.rfft(samples[: count * RATE // _RATE])[: count // 2 + 1], count).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(slow, _WINDOW // 2), _WINDOW)[::_HOP]
    return np.fft.rfft(frames * np.hanning(_WINDOW).astype(np.float32), _POINTS)[:, _LOWEST:_HIGHEST].astype(
        np.complex64
    )


def pitch_of(index: float) -> float:
    return (_LOWEST + index) * _BIN_HZ


def _over_the_noise(waves: Complex) -> tuple[Complex, NDArray[np.bool_]]:
    """The noise is measured in every frame, which undoes a fast AGC. Also gives the frames in which it is muted."""
    power = smooth(abs(waves) ** 2, 9)
    noise = np.quantile(power[:, 4:52], 0.35, axis=1)
    # Between its own dots, a muted receiver has nothing to measure against.
    peak = np.lib.stride_tricks.sliding_window_view(np.pad(power.max(axis=1), 45), 91).max(axis=1)
    quiet = noise < peak / _MOST_OVER_NOISE
    muted = np.zeros(len(waves), bool)
    for first, end in runs(quiet, bridged=60):
        muted[first:end] = end - first > 40 and quiet[first:end].mean() > 0.4
    noise = np.where(muted, np.maximum(noise, peak / 300), noise) + 1e-12
    ratio = (power / noise[:, None])[~muted][::4]
    # The receiver's filter shapes the noise. A signal is off for more than a quarter of the time.
    shape = np.quantile(ratio, 0.25, axis=0) * 1.9 if len(ratio) > 100 else np.ones(waves.shape[1])
    shape = np.maximum(shape, 0.3 * np.median(shape[4:52]) + 1e-6)
    return (waves / np.sqrt(noise[:, None] * np.where(muted[:, None], 1, shape))).astype(np.complex64), muted


def signals(samples: Samples) -> Iterator[Signal]:
    if len(samples) < RATE:
        return
    waves, muted = _over_the_noise(spectrum(samples))
    edges = [0, *np.flatnonzero(np.diff(muted)) + 1, len(muted)]
    for first, end in pairwise(edges):
        for since, until, index in _tracks(waves[first:end]):
            wave = waves[first + since : first + until, index]
            turns = np.arange(len(wave)) * STEP
            wave = wave * np.exp(-2j * np.pi * pitch_of(index) * turns)
            offsets = np.fft.fftfreq(4 * len(wave), STEP)
            strength = smooth(np.fft.fftshift(abs(np.fft.fft(wave, len(offsets))) ** 2), 9)
            offsets = np.fft.fftshift(offsets)
            offset = offsets[np.where(abs(offsets) < 1.5 * _BIN_HZ, strength, 0).argmax()]
            wave = (wave * np.exp(-2j * np.pi * offset * turns)).astype(np.complex64)
            yield Signal(int(first + since), pitch_of(index) + offset, wave, bool(muted[first]))


def _tracks(waves: Complex) -> Iterator[tuple[int, int, int]]:
    """First frame, end and bin, the strongest first. Each takes its own skirts out of the search."""
    steps = len(waves) // _COARSE
    if steps < 3:
        return
    power = (abs(waves[: steps * _COARSE]) ** 2).reshape(steps, _COARSE, -1).mean(axis=1)
    left = smooth(power, 7)
    ridge = left >= 0.8 * np.lib.stride_tricks.sliding_window_view(np.pad(left, [(0, 0), (3, 3)]), 7, axis=1).max(
        axis=2
    )
    left = np.where(ridge, left, 0)
    while left.max() > _FOUND:
        step, index = map(int, np.unravel_index(left.argmax(), left.shape))
        first, end = next(span for span in runs(left[:, index] > _GOES_ON, bridged=7) if span[0] <= step < span[1])
        near = slice(max(0, index - 1), index + 2)
        index = near.start + int(power[first:end, near].sum(axis=0).argmax())
        left[first:end, max(0, index - 3) : index + 4] = 0
        if end - first >= 4:
            yield max(0, first - 2) * _COARSE, min(len(waves), (end + 3) * _COARSE), index
