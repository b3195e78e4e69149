"""What Whisper's encoder is given: a clip's log-mel spectrogram, with the receiver's noise turned down."""

from functools import cache

import numpy as np
from faster_whisper.feature_extractor import FeatureExtractor
from numpy.typing import NDArray

from qsojudge_audio.core.media import RATE, Samples
from qsojudge_audio.core.morse.signals import smooth

_WINDOW, _HOP = 400, 160
_LEAST_GAIN = 0.2


@cache
def _filters(bands: int) -> NDArray[np.float32]:
    return np.asarray(FeatureExtractor.get_mel_filters(RATE, _WINDOW, n_mels=bands), np.float32)


def features(clip: Samples, bands: int, noisy: bool, seconds: float) -> NDArray[np.float32]:
    """By band and hundredth of a second, with silence after it. Whisper's own 30 seconds would cost ten times as much."""
    padded = np.pad(
        0.5 * clip / max(abs(clip).max(), 1e-4),
        (_WINDOW // 2, max(0, int(seconds * RATE) - len(clip)) + _WINDOW // 2 - 1),
    )
    frames = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::_HOP]
    power = abs(np.fft.rfft(frames * np.hanning(_WINDOW + 1)[:-1])) ** 2 @ _filters(bands).T
    if noisy:
        noise = 1.55 * np.quantile(smooth(power[: len(clip) // _HOP], 15), 0.12, axis=0) + 1e-12
        over = smooth(smooth((power / noise).T, 3).T, 5)
        power *= np.clip(1 - 1 / (over + 1e-9), _LEAST_GAIN, 1) ** 2
    level = np.log10(np.maximum(power, 1e-10))
    return np.ascontiguousarray((np.maximum(level, level.max() - 8).T + 4) / 4, np.float32)
