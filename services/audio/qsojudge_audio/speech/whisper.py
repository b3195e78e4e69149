"""Transcribes a recording, one transmission at a time, and then verifies against the sound what is left in doubt."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import TypeVar

import ctranslate2
import numpy as np
from threadpoolctl import threadpool_limits
from tokenizers import Tokenizer

from qsojudge_audio.core.doubts import Doubts
from qsojudge_audio.core.media import RATE, Decoder, Samples, louder
from qsojudge_audio.core.spelling import PROMPT
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.transcripts import SpokenTransmission, Transcript
from qsojudge_audio.core.verifying import Doubt, weigh
from qsojudge_audio.speech import decoder
from qsojudge_audio.speech.cutting import transmissions
from qsojudge_audio.speech.features import features
from qsojudge_audio.speech.layers import Floats, Memory
from qsojudge_audio.speech.sources import CONVERTED, TOKENIZER, explaining_failures
from qsojudge_audio.speech.weighing import Scales

_WINDOW = 10 * RATE  # a third of Whisper's own, at a third of the cost
_BLOCK = 64 * RATE
_BATCH, _CORES = 8, min(8, os.cpu_count() or 1)
_SILENCE = 0.6
"""In seconds, after a clip that is verified."""
_TOKENS_A_SECOND = 7
_T = TypeVar("_T")


def _stretches(path: Path, stereo: bool) -> Iterator[tuple[Samples, int, float]]:
    """The sound, its first sample's number, and the second before which any transmission that begins is whole in it."""
    held, end = np.zeros((2 if stereo else 1, 0), np.float32), 0
    for block in Decoder(path).blocks(_BLOCK):
        end += block.shape[1]
        held = np.concatenate([held[:, -2 * _WINDOW :], block if stereo else louder(block)], axis=1)
        yield held, end - held.shape[1], max(0, end - _WINDOW) / RATE
    yield held, end - held.shape[1], end / RATE


@contextmanager
def _cores() -> Iterator[Executor]:
    """A clip is too little work to share among cores, so each core takes clips of its own."""
    with threadpool_limits(1, "blas"):
        pool = ThreadPoolExecutor(_CORES)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def _one_behind(begun: Iterator[_T]) -> Iterator[_T]:
    """Each piece of work is given once the next is begun, so that no core stands idle while it is waited for."""
    return (each for each, _ in pairwise(chain(begun, [None])) if each is not None)


def _noise() -> Samples:
    """Three seconds of a receiver's."""
    spectrum = np.fft.rfft(np.random.default_rng(0).normal(size=3 * RATE))
    spectrum[: 3 * 300] = spectrum[3 * 2700 :] = 0
    return np.fft.irfft(spectrum).astype(np.float32)


def _played(clip: Samples, speed: float) -> Samples:
    return clip if speed == 1 else np.fft.irfft(np.fft.rfft(clip), round(len(clip) / speed)).astype(np.float32)


class Whisper:
    def __init__(self, folder: Path) -> None:
        with explaining_failures(str(folder)):
            self._model = ctranslate2.models.Whisper(
                str(folder), compute_type="int8", inter_threads=_CORES, intra_threads=1
            )
            self._decoder = decoder.Decoder(folder / CONVERTED)
        self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
        # The prompt never holds a logged call: Whisper would then hear it in pure noise.
        special = ("<|startofprev|>", "<|startoftranscript|>", "<|ru|>", "<|transcribe|>", "<|notimestamps|>")
        before, *task = map(self._tokenizer.token_to_id, special)
        self._prompt = [before, *self._tokens(f" {PROMPT}"), *task]
        # In figures it writes what looks like a number, and drops or invents zeros.
        vocabulary = self._tokenizer.get_vocab(with_added_tokens=False)
        self._figures = [number for token, number in vocabulary.items() if any(each in "0123456789" for each in token)]

    def listen(
        self, path: Path, transcript: Transcript, survey: Survey, doubts: Callable[[], Doubts]
    ) -> Iterator[float]:
        """Adds to the transcript from where it had stopped. After each minute or so of sound it tells the share that is done."""
        with _cores() as pool:
            if not transcript.complete:
                for until, begun in _one_behind(self._transcribing(path, survey.stereo, transcript, pool)):
                    transcript.transmissions += [said for batch in begun for said in batch.result()]
                    transcript.until = until
                    yield until / survey.seconds / 2
                transcript.complete = True
            for until, weighing in _one_behind(self._verifying(path, survey.stereo, transcript, doubts(), pool)):
                for at, weighed in weighing.items():
                    transcript.transmissions[at].weighed |= weighed.result()
                yield (1 + until / survey.seconds) / 2

    def _transcribing(
        self, path: Path, stereo: bool, transcript: Transcript, pool: Executor
    ) -> Iterator[tuple[float, list[Future[list[SpokenTransmission]]]]]:
        since, ends = transcript.until, {each.channel: each.end for each in transcript.transmissions}
        for sound, offset, until in _stretches(path, stereo):
            if until <= since:
                continue
            spans = []
            for channel, cut in enumerate(map(transmissions, sound)):
                done = round(ends.get(channel, 0) * RATE) - offset
                for first, end, muted in cut:
                    if (first + offset) / RATE < until and end > max(done, since * RATE - offset) + RATE // 2:
                        spans.append((max(first, done - RATE // 4), end, channel, muted))
            clips = []
            for first, end, channel, muted in sorted(spans):
                start, ends[channel] = (round((each + offset) / RATE, 2) for each in (first, end))
                said = SpokenTransmission(start=start, end=ends[channel], channel=channel, text="", muted=muted)
                clips.append((said, sound[channel, first:end]))
            size, since = min(_BATCH, -(-len(clips) // _CORES)) or 1, until
            yield until, [pool.submit(self._transcribed, clips[at : at + size]) for at in range(0, len(clips), size)]

    def _verifying(
        self, path: Path, stereo: bool, transcript: Transcript, left: Doubts, pool: Executor
    ) -> Iterator[tuple[float, dict[int, Future[dict[str, float]]]]]:
        scales = Scales(self._decoder, self._tokens, self._heard(_noise(), noisy=True))
        for sound, offset, until in _stretches(path, stereo):
            due = {at: said for at in sorted(left) if (said := transcript.transmissions[at]).start < until}
            weighed = partial(self._weighed, scales, sound, offset)
            yield until, {at: pool.submit(weighed, said, left.pop(at)) for at, said in due.items()}
            if not left:
                break

    def _weighed(
        self, scales: Scales, sound: Samples, offset: int, said: SpokenTransmission, doubts: set[Doubt]
    ) -> dict[str, float]:
        first, end = (max(0, round(each * RATE) - offset) for each in (said.start, said.end))
        clip = sound[said.channel, first:end]
        return weigh(doubts, said, lambda speed: scales.of(self._heard(_played(clip, speed), not said.muted)))

    def _tokens(self, text: str) -> list[int]:
        return list(self._tokenizer.encode(text, add_special_tokens=False).ids)

    def _encoded(self, clip: Samples, noisy: bool, seconds: float) -> Floats:
        """One clip at a time: a batch would overflow the processor's cache, and take a third longer."""
        given = features(clip, self._model.n_mels, noisy, seconds)[None]
        return np.array(self._model.encode(ctranslate2.StorageView.from_array(given)), np.float32).squeeze(0)

    def _heard(self, clip: Samples, noisy: bool) -> Memory:
        return self._decoder.sound(self._encoded(clip, noisy, len(clip) / RATE + _SILENCE))

    def _transcribed(self, clips: list[tuple[SpokenTransmission, Samples]]) -> list[SpokenTransmission]:
        encoded = np.stack([self._encoded(clip[:_WINDOW], not said.muted, _WINDOW / RATE) for said, clip in clips])
        results = self._model.generate(
            ctranslate2.StorageView.from_array(encoded),
            [self._prompt] * len(clips),
            beam_size=1,
            max_length=len(self._prompt) + 8 + _TOKENS_A_SECOND * max(len(clip) for _, clip in clips) // RATE,
            suppress_tokens=[-1, *self._figures],
        )
        return [
            said.model_copy(update={"text": self._tokenizer.decode(result.sequences_ids[0]).strip()})
            for (said, _), result in zip(clips, results, strict=True)
        ]
