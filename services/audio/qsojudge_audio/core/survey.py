"""What one pass over a recording shows with no model: its outline, double signals and signs of editing."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field

from qsojudge_api.analyses import Overlap, Sign, Waveform
from qsojudge_audio.core.levels import FRAME, FRAME_SECONDS, activity, band_levels, runs
from qsojudge_audio.core.media import RATE, BadRecording, Decoder, Samples
from qsojudge_audio.core.transcripts import KeyedTransmission

_FRAMES_IN_A_BLOCK = 1000
_MOST_PEAKS, _MOST_SIGNS = 6000, 200
_SILENT = 0.6 / 32768
_SILENT_FRAMES = 15
_OVERLAP_FRAMES = 8
_SAME_SIGNAL = 0.9


class Survey(BaseModel):
    seconds: float
    stereo: bool = Field(description="Whether there are two channels, and they are not one signal twice.")
    overlaps: list[Overlap]
    signs: list[Sign]
    waveform: Waveform
    morse: list[KeyedTransmission] | None = Field(None, description="Read once a log with CW QSOs needs it.")


def survey(path: Path, on_progress: Callable[[float], None] = lambda _: None) -> Survey:
    decoder, levels, peaks, samples, unlike = Decoder(path), [], [], 0, 0
    for block in decoder.blocks(_FRAMES_IN_A_BLOCK * FRAME):
        samples += block.shape[1]
        if whole := block.shape[1] // FRAME:
            frames = block[:, : whole * FRAME].reshape(len(block), whole, FRAME)
            levels.append(band_levels(block))
            peaks.append(abs(frames).max(axis=2))
            unlike += _unlike_frames(frames[0], frames[-1])
        on_progress(decoder.progress)
    if not levels:
        raise BadRecording("undecodable")
    level, peak = np.concatenate(levels, axis=1), np.concatenate(peaks, axis=1)
    stereo = unlike > peak.shape[1] / 5
    both = activity(level[0]).sending & activity(level[1]).sending if stereo else np.zeros(0, bool)
    signs = [
        Sign(kind="digital_silence", at=_seconds(first), seconds=_seconds(end - first))
        for first, end in runs(peak.max(axis=0) < _SILENT)
        if end - first >= _SILENT_FRAMES and first and end < peak.shape[1]  # recorders pad the ends
    ]
    broken = np.bincount([int(at) for at in decoder.broken if 1 < at < samples / RATE - 1], minlength=1) > 0
    signs += [Sign(kind="broken_frames", at=first, seconds=end - first) for first, end in runs(broken, bridged=2)]
    step = max(4, -(-peak.shape[1] // _MOST_PEAKS))
    outline = np.maximum.reduceat(peak, np.arange(0, peak.shape[1], step), axis=1)
    return Survey(
        seconds=round(samples / RATE, 2),
        stereo=stereo,
        overlaps=[
            Overlap(at=_seconds(first), seconds=_seconds(end - first))
            for first, end in runs(both, bridged=45)
            if both[first:end].sum() >= _OVERLAP_FRAMES
        ],
        signs=sorted(signs, key=lambda sign: sign.at)[:_MOST_SIGNS],
        waveform=Waveform(
            step=step * FRAME_SECONDS, peaks=(100 * outline / max(outline.max(), _SILENT)).astype(int).tolist()
        ),
    )


def _unlike_frames(left: Samples, right: Samples) -> int:
    """Frame by frame, or a loud monitor that is mixed into both channels would make two radios look like one."""
    return int(
        (abs((left * right).sum(axis=1)) < _SAME_SIGNAL * np.sqrt((left**2).sum(axis=1) * (right**2).sum(axis=1))).sum()
    )


def _seconds(frames: int) -> float:
    return round(frames * FRAME_SECONDS, 1)
