"""Made-up sound, and the bundled synthetic recording with its log."""

import io
from importlib.resources import files

import av
import numpy as np

RATE = 16_000
SAMPLE, SAMPLE_LOG = (files("qsojudge") / "samples" / name for name in ("UA3DQX.mp3", "UA3DQX.log"))
MODEL = "openai/whisper-base"


def noise(seconds, channels=2, seed=0):
    return np.random.default_rng(seed).normal(0, 0.02, (channels, int(seconds * RATE))).astype(np.float32)


def voice(sound, channel, at, seconds, sending=False):
    """Something like syllables. While a radio sends, its receiver's noise is gone."""
    time = np.arange(int(seconds * RATE)) / RATE
    part = sound[channel, int(at * RATE) :][: len(time)]
    part *= 0.02 if sending else 1
    part += 0.3 * np.sin(2 * np.pi * 600 * time) * np.sin(2 * np.pi * 1.5 * time) ** 2
    return sound


def encoded(sound, container="wav", codec="pcm_s16le"):
    layout = "mono" if len(sound) == 1 else "stereo"
    with av.open(written := io.BytesIO(), "w", format=container) as file:
        stream = file.add_stream(codec, rate=RATE, layout=layout, bit_rate=64_000)
        frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(sound), "fltp", layout)
        frame.rate, frame.pts = RATE, 0
        file.mux(stream.encode(frame))
        file.mux(stream.encode())
    return written.getvalue()
