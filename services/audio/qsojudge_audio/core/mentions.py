"""How strongly a transmission suggests that a given call or exchange was said in it."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from qsojudge_audio.core.logbook import Logbook
from qsojudge_audio.core.spelling import Spelled, Spot

# In the units of `evidence`. They were tuned on the short recordings of the benchmark.
_MOST_WEIGHT, _MOST_IN_A_PREFIX = 3.3, 1.2
_DOUBT, _OUTDONE = 1.0, 0.3
_MISSED, _ANOTHER_WORD, _STRAY_SOUND = 1.3, 1.0, 0.2
_SOUNDS_IN_A_WORD = 7


@dataclass(frozen=True)
class Mention:
    evidence: float
    """Roughly, the logarithm of how much likelier these sounds are if it was said."""
    spots: tuple[Spot, ...] = ()

    @property
    def characters(self) -> int:
        return sum(spot.certainty >= 0.4 for spot in self.spots)


class Rarity:
    """The `RA9` that half the log begins with proves little, and a rare suffix much."""

    def __init__(self, logbook: Logbook) -> None:
        said = [each for qso in logbook.qsos for each in (qso.call, logbook.call, qso.sent, qso.received)]
        self._pairs = Counter(pair for each in said for pair in pairwise(f" {each}"))
        self._firsts = Counter(first for each in said for first in f" {each}"[:-1])

    def weights(self, written: str) -> list[float]:
        """Each character's surprise after the one before, going by the rest of the log."""
        shares = (
            (max(0, self._pairs[pair] - 1) + (0.6 if pair[1].isdigit() else 0.25)) / (self._firsts[pair[0]] + 8)
            for pair in pairwise(f" {written}")
        )
        # A short log does not show how few prefixes there are.
        prefix = found.end() if (found := re.match(r".?[A-Z]+[0-9]", written)) else 0
        return [
            min(_MOST_IN_A_PREFIX if at < prefix else _MOST_WEIGHT, max(0.3, -math.log(share)))
            for at, share in enumerate(shares)
        ]


def mention(spelled: Spelled, written: str, weights: list[float]) -> Mention:
    """The best chain of spots that spells it. Characters may be missing, at a price."""
    chains: list[tuple[int, Mention]] = []  # with the number of characters dealt with
    best = Mention(0)
    for spot in spelled.spots:
        for meaning in filter(None, spot.meanings):
            at = -1
            while (at := written.find(meaning, at + 1)) >= 0:
                ways = [Mention(-_missing(written[:at]))]
                ways += [
                    Mention(chain.evidence - _between(spelled, chain.spots[-1], spot, written[done:at]), chain.spots)
                    for done, chain in chains
                    if done <= at and chain.spots[-1].end <= spot.first + 1
                ]
                way, done = max(ways, key=lambda each: each.evidence), at + len(meaning)
                trust = _trust(spelled, spot)
                chain = Mention(way.evidence + trust * sum(weights[at:done]) - _DOUBT * (1 - trust), (*way.spots, spot))
                chains.append((done, chain))
                if (evidence := chain.evidence - _missing(written[done:])) > best.evidence:
                    best = Mention(evidence, chain.spots)
    return best


def _missing(characters: str) -> float:
    """Leading zeros are often left unsaid."""
    return _MISSED * (len(characters) - 0.7 * characters.count("0"))


def _between(spelled: Spelled, before: Spot, after: Spot, characters: str) -> float:
    words = sum(
        each.certainty for each in spelled.clear if before.end - 1 <= each.first and each.end <= after.first + 1
    )
    stray = max(0, after.first - before.end - _SOUNDS_IN_A_WORD * len(characters))
    return _missing(characters) + _ANOTHER_WORD * words + _STRAY_SOUND * stray


def _trust(spelled: Spelled, spot: Spot) -> float:
    """Less, where the same sounds read better as another word."""
    outdone = any(
        each.meanings != spot.meanings
        and each.likeness > spot.likeness
        and 2 * spot.overlap(each) > spot.end - spot.first
        for each in spelled.clear
    )
    return spot.certainty * (_OUTDONE if outdone else 1)
