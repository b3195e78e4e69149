"""How well a given text explains a sound: Whisper is made to follow it word by word, and tells how surprised it is."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import numpy as np

from qsojudge_audio.core.spelling import DIALECTS, Spelled
from qsojudge_audio.speech.decoder import Decoder, Tokens, Tree
from qsojudge_audio.speech.layers import Floats, Memory

Wording = tuple[Tokens, ...]
"""A text as it is written in one dialect, word by word. The first is the tokens that name the language."""

_COMMON_TOKENS = 1500
"""With the alphabets' own, they stand in for all 50,000."""
_VARIANTS, _VARIANT_WITHIN = 2, 1.5
"""Of the words for one letter, those that begin most likely are followed up."""
_WORDS_AT_ONCE, _MOST_NODES, _MOST_HABITS = 160, 700, 200_000


def _log_sum(values: Floats) -> Floats:
    most = values.max(axis=-1, keepdims=True)
    return np.asarray(most + np.log(np.exp(values - most).sum(axis=-1, keepdims=True)))


class _Vocabulary:
    def __init__(self, decoder: Decoder, tokens: Callable[[str], list[int]]) -> None:
        self.tokens = tokens
        self.words: dict[Tokens, dict[str, list[Tokens]]] = {}
        for language, words in DIALECTS.items():
            start = tuple(tokens(f"<|startoftranscript|><|{language}|><|transcribe|><|notimestamps|>"))
            for word, meaning in words.items():
                self.words.setdefault(start, {}).setdefault(meaning, []).append(tuple(tokens(f" {word}")))
        written = {start: [word for each in words.values() for word in each] for start, words in self.words.items()}
        used = {token for words in written.values() for word in words for token in word}
        known = sorted({*range(_COMMON_TOKENS), *tokens("<|endoftext|>"), *used})
        self.embeddings, self.column = decoder.embedded(known), {token: at for at, token in enumerate(known)}
        self.firsts = {start: sorted({self.column[each[0]] for each in words}) for start, words in written.items()}


class _Following:
    """The wordings that have been followed on one sound."""

    def __init__(self, decoder: Decoder, vocabulary: _Vocabulary, sound: Memory) -> None:
        self._vocabulary, self.tree = vocabulary, Tree(decoder, sound)
        self.chances: dict[Wording, float] = {}
        """The logarithm of each one's last word's probability."""
        self._next: dict[Tokens, Floats] = {}
        """After a text, the same of each token."""

    def begins(self, before: Wording, words: list[Tokens]) -> Floats:
        return self._next[sum(before, ())][[self._vocabulary.column[each[0]] for each in words]]

    def follow(self, wordings: Iterable[Wording], continued: Iterable[Wording] = ()) -> None:
        """A last token costs as much as any, and tells only what comes next: it is read in those to be `continued`."""
        new = set(wordings) - self.chances.keys()
        texts, states = self.tree.read([*(sum(each, ())[:-1] for each in new), *(sum(each, ()) for each in continued)])
        logits = states @ self._vocabulary.embeddings.T
        self._next.update(zip(texts, logits - _log_sum(logits), strict=True))
        self.chances |= {each: self._chance(each) for each in new}

    def _chance(self, wording: Wording) -> float:
        before, word, column = sum(wording[:-1], ()), wording[-1], self._vocabulary.column
        if any(token not in column for token in word):
            return 0  # chatter
        any_word = _log_sum(self._next[before][self._vocabulary.firsts[wording[0]]])[0]
        return float(sum(self._next[before + word[:at]][column[token]] for at, token in enumerate(word)) - any_word)


class Scales:
    def __init__(self, decoder: Decoder, tokens: Callable[[str], list[int]], noise: Memory) -> None:
        self._decoder, self._noise, self._vocabulary = decoder, noise, _Vocabulary(decoder, tokens)
        self._habits: dict[Wording, float] = {}
        """Whisper expects some words whatever it hears."""

    def of(self, sound: Memory) -> Callable[[Iterable[Spelled]], dict[Spelled, Floats]]:
        def afresh() -> list[_Following]:
            return [_Following(self._decoder, self._vocabulary, each) for each in (sound, self._noise)]

        following, on_noise = afresh()

        def gains(texts: Iterable[Spelled]) -> dict[Spelled, Floats]:
            nonlocal following, on_noise
            found, left = dict[Spelled, Floats](), sorted(set(texts))
            while left:
                if len(following.tree) > _MOST_NODES:
                    following, on_noise = afresh()
                count = _fitting(left)
                found |= self._gains(following, on_noise, left[:count])
                del left[:count]
            return found

        return gains

    def _gains(self, following: _Following, on_noise: _Following, texts: list[Spelled]) -> dict[Spelled, Floats]:
        """By dialect and word, the logarithm of how much likelier the word is on this sound than on noise."""
        starts = list(self._vocabulary.words)
        chosen: dict[tuple[Tokens, Spelled], Wording] = {(start, ()): (start,) for start in starts}
        for length in range(1, max(map(len, texts)) + 1):
            begun = {each[:length] for each in texts if len(each) >= length}
            longer = {each[:length] for each in texts if len(each) > length}
            following.follow((), continued=(chosen[start, text[:-1]] for start in starts for text in begun))
            tried = {
                (start, text): self._likeliest(following, chosen[start, text[:-1]], text[-1])
                for start in starts
                for text in begun
            }
            continued = (wording for start in starts for text in longer for wording in tried[start, text])
            following.follow(chain.from_iterable(tried.values()), continued)
            chosen |= {key: max(each, key=following.chances.__getitem__) for key, each in tried.items()}
        if len(self._habits) > _MOST_HABITS:
            self._habits = {}  # another thread may be reading the old ones
        habits = self._habits
        on_noise.follow(each for each in chosen.values() if each[1:] and each not in habits)
        habits |= on_noise.chances
        gain = {key: following.chances[each] - habits[each] for key, each in chosen.items() if each[1:]}
        return {
            text: np.array([[gain[start, text[: at + 1]] for at in range(len(text))] for start in starts])
            for text in texts
        }

    def _likeliest(self, following: _Following, before: Wording, meaning: str) -> list[Wording]:
        if meaning.endswith(" "):
            return [(*before, tuple(self._vocabulary.tokens(f" {meaning.strip()}")))]
        known = self._vocabulary.words[before[0]][meaning]
        first = dict(zip(known, following.begins(before, known).tolist(), strict=True))
        words = sorted(first, key=first.__getitem__, reverse=True)[:_VARIANTS]
        return [(*before, each) for each in words if first[each] >= first[words[0]] - _VARIANT_WITHIN]


def _fitting(texts: Sequence[Spelled]) -> int:
    """How many of them are followed together. A beginning that they share is followed once."""
    beginnings = set[Spelled]()
    for count, text in enumerate(texts):
        beginnings.update(text[: at + 1] for at in range(len(text)))
        if len(beginnings) > _WORDS_AT_ONCE:
            return count
    return len(texts)
