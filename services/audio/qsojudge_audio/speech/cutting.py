"""Cuts a channel into transmissions, since Whisper drops whole ones when it is given several."""

from collections.abc import Iterator

import numpy as np
from faster_whisper.vad import get_vad_model

from qsojudge_audio.core.levels import FRAME, Levels, activity, band_levels, runs
from qsojudge_audio.core.media import Samples

_SPEECH = 0.4
_PAUSE_FRAMES, _PAD_FRAMES, _SHORTEST_FRAMES, _LONGEST_FRAMES = 8, 4, 12, 200


def transmissions(channel: Samples) -> list[tuple[int, int]]:
    """First and last samples. Silero finds speech under AGC, and the level finds weak speech that Silero misses."""
    whole = channel[: len(channel) // FRAME * FRAME]
    if len(whole) < _SHORTEST_FRAMES * FRAME:
        return []
    busy = activity(band_levels(whole[None])[0]).busy
    loudness = 0.5 / max(float(np.quantile(abs(whole), 0.999)), 1e-3)
    speech = get_vad_model()((whole * loudness).astype(np.float32)).reshape(-1)
    return [
        (max(0, first - _PAD_FRAMES) * FRAME, (end + _PAD_FRAMES) * FRAME)
        for span in runs(busy | (speech > _SPEECH), _PAUSE_FRAMES)
        for first, end in _short_enough(*span, busy + 0.5 * speech)
        if end - first >= _SHORTEST_FRAMES
    ]


def _short_enough(first: int, end: int, liveliness: Levels) -> Iterator[tuple[int, int]]:
    """One station often answers before Silero has let go of the other; a long span is parted where it is stillest."""
    margin = _LONGEST_FRAMES // 5
    while end - first > _LONGEST_FRAMES:
        low, high = first + margin, min(first + _LONGEST_FRAMES + margin, end - margin)
        middle = (
            low + int(np.convolve(liveliness[low:high], np.ones(_PAUSE_FRAMES), "valid").argmin()) + _PAUSE_FRAMES // 2
        )
        yield first, middle
        first = middle
    yield first, end
