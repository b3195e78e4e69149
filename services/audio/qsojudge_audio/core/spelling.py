"""The spelling alphabets and numbers, and where they may stand in a transcript.

Whisper gets the sounds about right and the words often wrong: «Девят Только» for «девять Ольга». So words are looked
for by sound, across the spaces.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel

_RUSSIAN = """A Анна Антон|B Борис|C Центр Цапля|D Дмитрий|E Елена|F Фёдор|G Григорий Галина|H Харитон|I Иван
    |J Йот Иван-краткий|K Киловатт Константин|L Леонид|M Мария Михаил|N Николай|O Ольга|P Павел|Q Щука|R Роман Радио
    |S Сергей Семён|T Татьяна Тамара|U Ульяна|V Женя Жук|W Василий|X Знак Икс Мягкий-знак|Y Игрек Еры|Z Зинаида Зоя
    |0 ноль нуль|1 один единица|2 два двойка|3 три тройка|4 четыре четвёрка|5 пять пятёрка|6 шесть шестёрка|7 семь семёрка
    |8 восемь восьмёрка|9 девять девятка|/ дробь"""
_ENGLISH = """A Альфа|B Браво|C Чарли|D Дельта|E Эхо Эко|F Фокстрот|G Гольф|H Хотел Отель|I Индия|J Джульет|K Кило|L Лима
    |M Майк|N Новембер|O Оскар|P Папа|Q Квебек Кебек|R Ромео|S Сьерра Шугар|T Танго|U Юниформ|V Виктор|W Виски Уиски|X Иксрей
    |Y Янки|Z Зулу"""
_IN_LATIN = """A alpha|B bravo|C charlie|D delta|E echo|F foxtrot|G golf|H hotel|I india|J juliet|K kilo|L lima|M mike
    |N november|O oscar|P papa|Q quebec|R romeo radio|S sierra sugar|T tango|U uniform|V victor|W whiskey|X xray|Y yankee|Z zulu
    |0 zero зиро|1 one уан|2 two ту|3 three фри|4 four фор|5 five файв|6 six сикс|7 seven севен|8 eight эйт|9 nine найн
    |/ stroke строук"""
_TEENS = (
    "десять одиннадцать двенадцать тринадцать четырнадцать пятнадцать шестнадцать семнадцать восемнадцать девятнадцать"
)
_TENS = "двадцать тридцать сорок пятьдесят шестьдесят семьдесят восемьдесят девяносто"
_ENGLISH_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_ENGLISH_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_HUNDREDS = "сто двести триста четыреста пятьсот шестьсот семьсот восемьсот девятьсот"
_CHATTER = "принял принято спасибо всем вызов контест примите повторите удачи роджер contest roger thanks"

_DIGRAPHS = {
    "ph": "ф",
    "ch": "ч",
    "sh": "ш",
    "th": "ф",
    "qu": "кв",
    "wh": "в",
    "x": "кс",
    "j": "дж",
    "ee": "и",
    "ц": "тс",
}
# Unstressed vowels and voiced consonants are not told apart.
_SOUNDS = str.maketrans(
    "abcdefghiklmnopqrstuvwyz" "оёяеэыйюбвгджзщ", "апктифкхиклмнапкрстуффис" "аааииииупфктшсш", "ьъ"
)  # fmt: skip
_LEAST_LIKENESS, _SURE_LIKENESS = 0.62, 0.92
_MOST_SOUNDS = 200


def _table(written: str) -> list[tuple[str, list[str]]]:
    return [(symbol, words) for symbol, *words in map(str.split, written.split("|"))]


PROMPT = " ".join(" ".join(words[0] for _, words in _table(each)) + "." for each in (_ENGLISH, _RUSSIAN))
_DIGIT_NAMES = {symbol: words[0] for symbol, words in _table(_RUSSIAN) if symbol.isdigit()}


def sounds(text: str) -> str:
    text = re.sub("[0-9]", lambda digit: _DIGIT_NAMES[digit[0]], text.lower())
    text = re.sub("|".join(_DIGRAPHS), lambda found: _DIGRAPHS[found[0]], text)
    return re.sub(r"(.)\1+", r"\1", re.sub("[^а-я]", "", text.translate(_SOUNDS)))


@cache
def _lexicon() -> list[tuple[str, tuple[str, ...]]]:
    """Each word's sounds, and what it may stand for: «двадцать» is the 2 of 25, or all of 20."""
    words = [
        (word, (symbol,)) for each in (_RUSSIAN, _ENGLISH, _IN_LATIN) for symbol, said in _table(each) for word in said
    ]
    numbers: list[tuple[str, tuple[str, ...]]] = [
        *((word, (str(number),)) for each in (_TEENS, _ENGLISH_TEENS) for number, word in enumerate(each.split(), 10)),
        *(
            (word, (f"{digit}", f"{digit}0"))
            for each in (_TENS, _ENGLISH_TENS)
            for digit, word in enumerate(each.split(), 2)
        ),
        *((word, (f"{digit}", f"{digit}0", f"{digit}00")) for digit, word in enumerate(_HUNDREDS.split(), 1)),
    ]
    return list(
        dict.fromkeys(
            (sounds(word), meanings)
            for word, meanings in (*words, *numbers, *((word, ("",)) for word in _CHATTER.split()))
        )
    )


@dataclass(frozen=True)
class Spot:
    first: int
    end: int
    meanings: tuple[str, ...]
    likeness: float
    certainty: float

    def overlap(self, other: "Spot") -> int:
        return min(self.end, other.end) - max(self.first, other.first)


class Spelled:
    """One transmission's text."""

    def __init__(self, text: str) -> None:
        self.sounds = sounds(text)[:_MOST_SOUNDS]

    @cached_property
    def spots(self) -> list[Spot]:
        """Every place where a word may stand, rival readings too, in order."""
        spans = [(first, end) for end in range(len(self.sounds) + 1) for first in range(max(0, end - 14), end - 1)]
        if not spans:
            return []
        lexicon = _lexicon()
        likeness = process.cdist(
            [self.sounds[first:end] for first, end in spans],
            [word for word, _ in lexicon],
            scorer=Indel.normalized_similarity,
        )
        lengths = np.array([len(word) for word, _ in lexicon])
        # A short word turns up by chance, so it needs a closer likeness, and counts for less.
        least = np.maximum(_LEAST_LIKENESS, 1 - 0.065 * lengths)
        certainty = np.minimum(1, (likeness - least) / (np.maximum(_SURE_LIKENESS, least + 0.15) - least))
        certainty *= np.minimum(1, 0.2 + 0.2 * lengths)
        kept: dict[tuple[str, ...], list[Spot]] = {}
        found = np.argwhere(certainty > 0.05)
        for span, word in sorted(found.tolist(), key=lambda at: (-likeness[at[0], at[1]], -lengths[at[1]])):
            spot = Spot(*spans[span], lexicon[word][1], float(likeness[span, word]), float(certainty[span, word]))
            alike = kept.setdefault(spot.meanings, [])
            if all(spot.overlap(each) <= 1 for each in alike):
                alike.append(spot)
        return sorted((spot for each in kept.values() for spot in each), key=lambda spot: spot.first)

    @cached_property
    def clear(self) -> list[Spot]:
        """The likeliest reading: the spots that together explain the most sounds."""
        best: list[tuple[float, list[Spot]]] = [(0, [])] * (len(self.sounds) + 1)
        for spot in sorted(self.spots, key=lambda spot: spot.end):
            worth, before = best[spot.first + 1]  # neighbours may share a sound
            worth += (spot.likeness - 0.7) * (spot.end - spot.first - 0.5)
            if spot.certainty >= 0.4 and spot.end - spot.first > 2 and worth > best[spot.end][0]:
                best[spot.end :] = [(worth, [*before, spot])] * (len(best) - spot.end)
        return best[-1][1]

    @cached_property
    def symbols(self) -> str:
        return "".join(spot.meanings[0] for spot in self.clear)
