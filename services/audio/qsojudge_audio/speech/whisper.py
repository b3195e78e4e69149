"""Transcribes a recording, one transmission at a time, and then verifies against the sound what is left in doubt."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path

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
from qsojudge_audio.speech.sources import CONVERTED, TOKENIZER, explaining_failures
from qsojudge_audio.speech.weighing import Scales

_WINDOW = 10 * RATE  # a third of Whisper's own, at a third of the cost
_BLOCK = 64 * RATE
_BATCH, _CORES = 8, min(8, os.cpu_count() or 1)
_SILENCE = 0.6
"""In seconds, after a clip that is verified."""
_TOKENS_A_SECOND = 7


def _stretches(path: Path, stereo: bool) -> Iterator[tuple[Samples, int, float]]:
    """The sound, its first sample's number, and the second before which any transmission that begins is whole in it."""
    held, end = np.zeros((2 if stereo else 1, 0), np.float32), 0
    for block in Decoder(path).blocks(_BLOCK):
        end += block.shape[1]
        held = np.concatenate([held[:, -2 * _WINDOW :], block if stereo else louder(block)], axis=1)
        yield held, end - held.shape[1], max(0, end - _WINDOW) / RATE
    yield held, end - held.shape[1], end / RATE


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
        # A clip is too little work to share among cores, so each core takes clips of its own.
        with ThreadPoolExecutor(_CORES) as pool, threadpool_limits(1, "blas"):
            if not transcript.complete:
                for sound, offset, until in _stretches(path, survey.stereo):
                    if until > transcript.until:
                        self._add(transcript, sound, offset, until, pool)
                        yield until / survey.seconds / 2
                transcript.complete = True
            left, scales = doubts(), Scales(self._decoder, self._tokens, self._heard(_noise(), noisy=True))
            for sound, offset, until in _stretches(path, survey.stereo):
                due = [at for at in left if transcript.transmissions[at].start < until]
                due.sort(key=lambda at: -len(left[at]))
                verify = partial(self._verify, scales, sound, offset)
                list(pool.map(verify, [transcript.transmissions[at] for at in due], map(left.pop, due)))
                yield (1 + until / survey.seconds) / 2
                if not left:
                    break

    def _verify(
        self, scales: Scales, sound: Samples, offset: int, said: SpokenTransmission, doubts: set[Doubt]
    ) -> None:
        first, end = (max(0, round(each * RATE) - offset) for each in (said.start, said.end))
        clip = sound[said.channel, first:end]
        said.weighed |= weigh(doubts, said, lambda speed: scales.of(self._heard(_played(clip, speed), not said.muted)))

    def _tokens(self, text: str) -> list[int]:
        return list(self._tokenizer.encode(text, add_special_tokens=False).ids)

    def _heard(self, clip: Samples, noisy: bool) -> decoder.Memory:
        given = features(clip, self._model.n_mels, noisy, len(clip) / RATE + _SILENCE)[None]
        return self._decoder.sound(np.array(self._model.encode(ctranslate2.StorageView.from_array(given)))[0])

    def _add(self, transcript: Transcript, sound: Samples, offset: int, until: float, pool: Executor) -> None:
        spans = []
        for channel, cut in enumerate(pool.map(transmissions, sound)):
            ends = (each.end for each in reversed(transcript.transmissions) if each.channel == channel)
            done = round(next(ends, 0) * RATE) - offset
            for first, end, muted in cut:
                if (first + offset) / RATE < until and end > max(done, transcript.until * RATE - offset) + RATE // 2:
                    spans.append((max(first, done - RATE // 4), end, channel, muted))
        spans.sort()
        clips = [(sound[channel, first:end], muted) for first, end, channel, muted in spans]
        size = min(_BATCH, -(-len(clips) // _CORES)) or 1
        texts = chain.from_iterable(pool.map(self._texts, [clips[at : at + size] for at in range(0, len(clips), size)]))
        transcript.transmissions += [
            SpokenTransmission(
                start=round((first + offset) / RATE, 2),
                end=round((end + offset) / RATE, 2),
                channel=channel,
                text=text,
                muted=muted,
            )
            for (first, end, channel, muted), text in zip(spans, texts, strict=True)
        ]
        transcript.until = until

    def _texts(self, clips: list[tuple[Samples, bool]]) -> list[str]:
        given = np.stack(
            [features(clip[:_WINDOW], self._model.n_mels, not muted, _WINDOW / RATE) for clip, muted in clips]
        )
        results = self._model.generate(
            self._model.encode(ctranslate2.StorageView.from_array(given)),
            [self._prompt] * len(clips),
            beam_size=1,
            max_length=len(self._prompt) + 8 + _TOKENS_A_SECOND * max(len(clip) for clip, _ in clips) // RATE,
            suppress_tokens=[-1, *self._figures],
        )
        return [self._tokenizer.decode(each.sequences_ids[0]).strip() for each in results]
