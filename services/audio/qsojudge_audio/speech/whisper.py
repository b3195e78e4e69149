"""Transcribes a recording, one transmission at a time."""

import os
from collections.abc import Iterator
from pathlib import Path

import ctranslate2
import numpy as np
from faster_whisper.feature_extractor import FeatureExtractor
from tokenizers import Tokenizer

from qsojudge_audio.core.media import RATE, Decoder, Samples, louder
from qsojudge_audio.core.spelling import PROMPT
from qsojudge_audio.core.transcripts import Transcript, Transmission
from qsojudge_audio.speech.cutting import transmissions
from qsojudge_audio.speech.sources import explaining_failures

_WINDOW = 10 * RATE  # a third of Whisper's own, at a third of the cost
_BLOCK = 64 * RATE
_BATCH = 6
_MOST_TOKENS = 64


class Whisper:
    def __init__(self, folder: Path) -> None:
        with explaining_failures(str(folder)):
            self._model = ctranslate2.models.Whisper(
                str(folder), compute_type="int8", intra_threads=min(8, os.cpu_count() or 1)
            )
        self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        self._features = FeatureExtractor(feature_size=self._model.n_mels)
        # The prompt never holds a logged call: Whisper would then hear it in pure noise.
        special = ("<|startofprev|>", "<|startoftranscript|>", "<|ru|>", "<|transcribe|>", "<|notimestamps|>")
        before, *task = map(self._tokenizer.token_to_id, special)
        self._prompt = [before, *self._tokenizer.encode(f" {PROMPT}", add_special_tokens=False).ids, *task]
        # In figures it writes what looks like a number, and drops or invents zeros.
        vocabulary = self._tokenizer.get_vocab(with_added_tokens=False)
        self._figures = [number for token, number in vocabulary.items() if any(each in "0123456789" for each in token)]

    def transcribe(self, path: Path, transcript: Transcript, stereo: bool) -> Iterator[Transcript]:
        """Adds to the transcript from where it had stopped, and gives it back after each minute or so."""
        held, end = np.zeros((2 if stereo else 1, 0), np.float32), 0
        for block in Decoder(path).blocks(_BLOCK):
            end += block.shape[1]
            # A transmission that begins near a block's end waits for the next block.
            held = np.concatenate([held[:, -2 * _WINDOW :], block if stereo else louder(block)], axis=1)
            if (until := (end - _WINDOW) / RATE) > transcript.until:
                self._add(transcript, held, end - held.shape[1], until)
                yield transcript
        self._add(transcript, held, end - held.shape[1], end / RATE)
        transcript.complete = True
        yield transcript

    def _add(self, transcript: Transcript, sound: Samples, offset: int, until: float) -> None:
        spans = []
        for channel, samples in enumerate(sound):
            ends = (each.end for each in reversed(transcript.transmissions) if each.channel == channel)
            done = round(next(ends, 0) * RATE) - offset
            for first, end in transmissions(samples):
                if (first + offset) / RATE < until and end > max(done, transcript.until * RATE - offset) + RATE // 2:
                    spans.append((max(first, done - RATE // 4), end, channel))
        spans.sort()
        for at in range(0, len(spans), _BATCH):
            batch = spans[at : at + _BATCH]
            texts = self._texts([sound[channel, first:end] for first, end, channel in batch])
            transcript.transmissions += [
                Transmission(
                    start=round((first + offset) / RATE, 2),
                    end=round((end + offset) / RATE, 2),
                    channel=channel,
                    text=text,
                )
                for (first, end, channel), text in zip(batch, texts, strict=True)
            ]
        transcript.until = until

    def _texts(self, clips: list[Samples]) -> list[str]:
        windows = [np.pad(0.5 * each / max(abs(each).max(), 1e-4), (0, _WINDOW))[:_WINDOW] for each in clips]
        features = np.stack([self._features(each)[:, : _WINDOW // self._features.hop_length] for each in windows])
        results = self._model.generate(
            self._model.encode(ctranslate2.StorageView.from_array(np.ascontiguousarray(features, np.float32))),
            [self._prompt] * len(clips),
            beam_size=1,
            max_length=len(self._prompt) + _MOST_TOKENS,
            suppress_tokens=[-1, *self._figures],
        )
        return [self._tokenizer.decode(each.sequences_ids[0]).strip() for each in results]
