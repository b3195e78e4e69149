"""Reads all the Morse of a recording. It does not depend on the log."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from qsojudge_audio.core.media import RATE, Decoder, Samples, louder
from qsojudge_audio.core.morse.code import plain
from qsojudge_audio.core.morse.keying import read
from qsojudge_audio.core.morse.signals import STEP, signals
from qsojudge_audio.core.transcripts import KeyedTransmission

_BLOCK, _OVERLAP = 80, 16
"""In seconds. A transmission that begins near a block's end is read with the next block."""


def read_morse(
    path: Path, stereo: bool, on_progress: Callable[[float], None] = lambda _: None
) -> list[KeyedTransmission]:
    decoder, found = Decoder(path), list[KeyedTransmission]()
    held, end, done, waiting = np.zeros((2 if stereo else 1, 0), np.float32), 0, 0.0, list[KeyedTransmission]()
    for block in decoder.blocks(_BLOCK * RATE):
        end += block.shape[1]
        held = np.concatenate([held[:, -(_OVERLAP + 4) * RATE :], block if stereo else louder(block)], axis=1)
        new = [each for each in transmissions(held, (end - held.shape[1]) / RATE) if each.start >= done]
        done = end / RATE - _OVERLAP
        found += [each for each in new if each.start < done]
        waiting = [each for each in new if each.start >= done]
        on_progress(decoder.progress)
    return sorted(found + waiting, key=lambda each: each.start)


def transmissions(sound: Samples, offset: float = 0) -> Iterator[KeyedTransmission]:
    for channel, samples in enumerate(sound):
        for signal in signals(samples):
            for each in read(signal):
                yield KeyedTransmission(
                    start=round(offset + each.first * STEP, 2),
                    end=round(offset + each.end * STEP, 2),
                    channel=channel,
                    text=plain(each.signs),
                    signs=each.signs,
                    pitch=round(signal.pitch),
                    wpm=round(each.wpm),
                    snr=round(each.snr),
                    muted=signal.muted,
                )
