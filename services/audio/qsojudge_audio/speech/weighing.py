"""How well a given text explains a sound: Whisper is made to follow it word by word, and tells how surprised it is."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from qsojudge_audio.core.spelling import DIALECTS, Spelled
from qsojudge_audio.speech.decoder import Decoder, Floats, Memory

Tokens = tuple[int, ...]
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
        self._decoder, self._vocabulary, self._sound, self.tree = decoder, vocabulary, sound, decoder.tree()
        self.chances: dict[Wording, float] = {}
        """The logarithm of each one's last word's probability."""
        self._nodes: dict[Wording, range] = {(): range(-1, 0)}
        self._rows: list[Floats] = []

    def begins(self, before: Wording, word: Tokens) -> float:
        return float(self._rows[self._nodes[before][-1]][self._vocabulary.column[word[0]]])

    def follow(self, wordings: Iterable[Wording]) -> None:
        new = sorted({each[: at + 1] for each in wordings for at in range(len(each))} - self._nodes.keys())
        if not new:
            return
        for each in new:
            self._nodes[each] = self.tree.add(self._nodes[each[:-1]][-1], len(each[-1]))
        states = self._decoder.states(self.tree, [token for each in new for token in each[-1]], self._sound)
        logits = states @ self._vocabulary.embeddings.T
        self._rows += list(logits - _log_sum(logits))
        self.chances |= {each: self._chance(each) for each in new if len(each) > 1}

    def _chance(self, wording: Wording) -> float:
        if any(token not in self._vocabulary.column for token in wording[-1]):
            return 0  # chatter
        any_word = _log_sum(self._rows[self._nodes[wording[:-1]][-1]][self._vocabulary.firsts[wording[0]]])[0]
        rest = zip(self._nodes[wording], wording[-1][1:], strict=False)
        ends = sum(self._rows[node][self._vocabulary.column[token]] for node, token in rest)
        return float(self.begins(wording[:-1], wording[-1]) - any_word + ends)


class Scales:
    def __init__(self, decoder: Decoder, tokens: Callable[[str], list[int]], noise: Memory) -> None:
        self._decoder, self._noise, self._vocabulary = decoder, noise, _Vocabulary(decoder, tokens)
        self._habits: dict[Wording, float] = {}
        """Whisper expects some words whatever it hears."""

    def of(self, sound: Memory) -> Callable[[Iterable[Spelled]], dict[Spelled, Floats]]:
        following = _Following(self._decoder, self._vocabulary, sound)

        def gains(texts: Iterable[Spelled]) -> dict[Spelled, Floats]:
            nonlocal following
            found, left = dict[Spelled, Floats](), sorted(set(texts))
            while left:
                if following.tree.count > _MOST_NODES:
                    following = _Following(self._decoder, self._vocabulary, sound)
                count = _fitting(left)
                found |= self._gains(following, left[:count])
                del left[:count]
            return found

        return gains

    def _gains(self, following: _Following, texts: list[Spelled]) -> dict[Spelled, Floats]:
        """By dialect and word, the logarithm of how much likelier the word is on this sound than on noise."""
        starts = list(self._vocabulary.words)
        chosen: dict[tuple[Tokens, Spelled], Wording] = {(start, ()): (start,) for start in starts}
        following.follow(chosen.values())
        for length in range(1, max(map(len, texts)) + 1):
            tried = {
                (start, text): self._likeliest(following, chosen[start, text[:-1]], text[-1])
                for start in starts
                for text in {each[:length] for each in texts if len(each) >= length}
            }
            following.follow(wording for each in tried.values() for wording in each)
            chosen |= {key: max(each, key=following.chances.__getitem__) for key, each in tried.items()}
        if len(self._habits) > _MOST_HABITS:
            self._habits = {}  # another thread may be reading the old ones
        habits, on_noise = self._habits, _Following(self._decoder, self._vocabulary, self._noise)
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
        first = {word: following.begins(before, word) for word in self._vocabulary.words[before[0]][meaning]}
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
