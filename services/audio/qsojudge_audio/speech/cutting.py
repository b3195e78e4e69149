"""Cuts a channel into transmissions, the entrant's own apart from the received ones."""

from collections.abc import Iterator

import numpy as np
from faster_whisper.vad import get_vad_model

from qsojudge_audio.core.levels import FRAME, Levels, Mask, activity, band_levels, runs
from qsojudge_audio.core.media import Samples
from qsojudge_audio.core.morse.signals import smooth

_SPEECH, _FAINT_DB, _AS_LOUD_DB = 0.4, 1.3, 6
_FADED_FRAMES, _WORD_FRAMES = 22, 28
_PAUSE_FRAMES, _PAD_FRAMES, _SHORTEST_FRAMES, _LONGEST_FRAMES = 8, 4, 12, 240


def transmissions(channel: Samples) -> list[tuple[int, int, bool]]:
    """First and last samples, and whether the receiver is muted.

    Silero finds speech under AGC, and the level finds weak speech that Silero misses.
    """
    whole = channel[: len(channel) // FRAME * FRAME]
    if len(whole) < _SHORTEST_FRAMES * FRAME:
        return []
    found = activity(band_levels(whole[None])[0])
    loudness = 0.5 / max(float(np.quantile(abs(whole), 0.999)), 1e-3)
    speech = get_vad_model()((whole * loudness).astype(np.float32)).reshape(-1)
    own, received = np.zeros(len(speech), bool), np.zeros(len(speech), bool)
    faint = smooth(found.level.clip(0, 2 * _FAINT_DB), _SHORTEST_FRAMES) > _FAINT_DB
    for first, end in runs(found.busy | faint | (speech > _SPEECH), _FADED_FRAMES):
        received[first:end] = True
    for first, end in runs(found.sending, 2 * _PAUSE_FRAMES):
        if end - first >= _SHORTEST_FRAMES:
            # Loud speech hides that the noise is gone, so the first and last words are known only by adjoining.
            level = _loudness(found.level[first:end])
            first -= _adjoining(found.busy[:first][::-1], found.level[:first][::-1], level)
            end += _adjoining(found.busy[end:], found.level[end:], level)
            own[first:end], received[max(0, first - _PAD_FRAMES) : end + _PAD_FRAMES] = True, False
    return sorted(
        (max(0, first - _PAD_FRAMES) * FRAME, (end + _PAD_FRAMES) * FRAME, muted)
        for muted, mask in ((True, own), (False, received))
        for span in runs(mask, _PAUSE_FRAMES)
        for first, end in _short_enough(*span, found.busy + 0.5 * speech)
        if end - first >= _SHORTEST_FRAMES
    )


def _loudness(level: Levels) -> float:
    return float(np.quantile(level, 0.97))


def _adjoining(busy: Mask, level: Levels, own: float) -> int:
    """How many frames it goes on for: a word, or a few that are as loud as the entrant's own."""
    frames = int(busy[: 3 * _WORD_FRAMES].argmin()) if len(busy) else 0
    return frames if frames < _WORD_FRAMES or abs(_loudness(level[:frames]) - own) < _AS_LOUD_DB else 0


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
