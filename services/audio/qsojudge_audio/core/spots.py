"""Step by step through a transcribed text, how likely it is that each letter or digit begins there.

Whisper gets the sounds about right and the words often wrong: «Девят Только» for «девять Ольга». So words are looked
for by sound, across the spaces.
"""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Indel

from qsojudge_audio.core.spelling import SYMBOLS, WORDS

Spots = NDArray[np.float32]
"""By step and symbol."""

LEAST_STEPS, MOST_STEPS = 2, 8
"""From one word to the next."""
_ALIKE = 0.66

_DIGRAPHS = {"ph": "ф", "ch": "ч", "sh": "ш", "th": "ф", "qu": "кв", "wh": "в", "x": "кс", "j": "дж", "ц": "тс"}
# Unstressed vowels and voiced consonants are not told apart.
_SOUNDS = str.maketrans(
    "abcdefghiklmnopqrstuvwyz" "оёяеэыйюбвгджзщ", "апктифкхиклмнапкрстуффис" "аааииииупфктшсш", "ьъ"
)  # fmt: skip


def _of_words(shares: NDArray[np.float32], meanings: Sequence[str]) -> Spots:
    """From each step's shares of words. A number's further digits are put a word's length apart."""
    spots = np.zeros((len(shares) + 2 * LEAST_STEPS, len(SYMBOLS)), np.float32)
    for share, meaning in zip(shares.T, meanings, strict=True):
        for at, symbol in enumerate(meaning):
            spots[at * LEAST_STEPS :][: len(share), SYMBOLS.index(symbol)] += share
    return spots


def reading(text: str) -> str:
    """The symbols that its words stand for, or nearly."""
    words = re.findall(r"[0-9]|[^\W0-9]+", text.replace("X-ray", "Xray"))
    alike = [
        process.extractOne(_sounds(each), _lexicon(), scorer=Indel.normalized_similarity, score_cutoff=_ALIKE)
        for each in words
    ]
    meanings = " ".join(WORDS[each[2]] for each in alike if each)
    return re.sub(r"(?<=[2-9])0 (?=[1-9]\b)|(?<=[1-9])00 (?=[1-9][0-9]\b)| ", "", meanings)


@cache
def _lexicon() -> dict[str, str]:
    return {word: _sounds(word) for word in WORDS}


def _sounds(text: str) -> str:
    text = re.sub("[0-9]", lambda digit: next(word for word in WORDS if WORDS[word] == digit[0]), text.lower())
    text = re.sub("|".join(_DIGRAPHS), lambda found: _DIGRAPHS[found[0]], text)
    return re.sub(r"(.)\1+", r"\1", re.sub("[^а-я]", "", text.translate(_SOUNDS)))


def of_text(text: str) -> Spots:
    sounds, words = _sounds(text)[:200], list(_lexicon().values())
    likeness = np.zeros((len(sounds) + 1, len(words)), np.float32)
    for length in set(map(len, words)):
        places = [at for at, word in enumerate(words) if len(word) == length]
        pieces = [sounds[first : first + length] for first in range(len(likeness))]
        alike = process.cdist(pieces, [words[at] for at in places], scorer=Indel.normalized_similarity)
        likeness[:, places] = np.exp((2 * alike - 1.3) * 2 * min(length, 6)) * (alike > 0.6)
    steps = np.maximum.reduceat(likeness, np.arange(0, len(likeness), 1.5).astype(int))
    return _of_words(steps / (steps.sum(axis=1, keepdims=True) + 20), list(WORDS.values()))
