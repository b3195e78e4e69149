"""A stretch of Morse as a spectrogram, with what was read in it."""

from base64 import b64encode

import numpy as np

from qsojudge_api.analyses import MorseText, Spectrogram
from qsojudge_audio.core.media import RATE, Samples
from qsojudge_audio.core.morse.signals import STEP, pitch_of, spectrum
from qsojudge_audio.core.transcripts import KeyedTransmission

_FRAMES_IN_A_COLUMN, _DEPTH_DB = 4, 35


def spectrogram(sound: Samples, at: float, read: list[KeyedTransmission]) -> Spectrogram:
    """Its channels are mixed."""
    samples = np.pad(sound.mean(axis=0), (0, max(0, RATE - sound.shape[1])))
    level = 10 * np.log10(abs(spectrum(samples)[::_FRAMES_IN_A_COLUMN]) ** 2 + 1e-9)
    shades = np.clip(1 + (level - max(level.max(), -40)) / _DEPTH_DB, 0, 1) * 255
    return Spectrogram(
        at=at,
        step=STEP * _FRAMES_IN_A_COLUMN,
        pitches=[pitch_of(index) for index in range(level.shape[1])],
        levels=b64encode(shades.astype(np.uint8).tobytes()).decode(),
        texts=[
            MorseText(at=each.start, pitch=each.pitch, wpm=each.wpm, text=each.text)
            for each in read
            if at <= each.start < at + len(samples) / RATE
        ],
    )
