"""How much likelier a transmission's sound is if a given call or exchange is said in it, from a model's view of each word."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.ears import Fields
from qsojudge_audio.core.evidence import prefix_length, unlike
from qsojudge_audio.core.spelling import CQ, Spelled, ways_to_say
from qsojudge_audio.core.transcripts import Transmission

Gains = Callable[[Iterable[Spelled]], dict[Spelled, NDArray[np.float32]]]
"""Of one transmission. By dialect and word, the logarithm of how much likelier the word is there than in noise."""
_Way = tuple[Spelled, Spelled]
"""What is said first, and the text."""

_QUICKEST_WORD, _QUICK_WORD = 0.2, 0.36
_DECOYS, _PROMISING = 3, 0.5
_FIRST_WORDS, _BEGUN_WITHIN = 2, 1.2
_FIRST_SPEED = 1.12
"""Words are spelled out slowly, and Whisper knows them better when they are quicker and higher."""
# Fitted by logistic regression. One word that plainly is not there counts for more than one that is.
_WORST_WORD, _BEST_WORD, _OF_DECOYS = -8.0, 4.0, 0.2
_CALL, _EXCHANGE = (0.52, -0.4), (0.85, -2.4)


@dataclass(frozen=True)
class Doubt:
    fields: Fields
    after: str | None
    """For an exchange, the call that is often said before it."""

    @property
    def key(self) -> str:
        return " ".join(self.fields)


def weigh(doubts: Iterable[Doubt], said: Transmission, played: Callable[[float], Gains]) -> dict[str, float]:
    """The logarithm of that ratio, where it is above 0. `played` gives the model's view of the sound at a speed.

    Of many ways to say many texts, some fit by luck. So what fits is heard again at another speed, where the luck is
    other, and beside decoys that are said in the same way.
    """
    gains = played(_FIRST_SPEED)
    logged = _worths(_best_begun({each: _ways(each, each.fields, said) for each in doubts}, gains), gains)
    best = {doubt: max(ways, key=ways.__getitem__) for doubt, ways in logged.items() if ways}
    again = {
        doubt: dict(enumerate(filter(None, (_ways(doubt, each, said).get(way) for each in _with_decoys(doubt)))))
        for doubt, way in best.items()
        if _odds(doubt, logged[doubt][way]) > _PROMISING
    }
    found = {each.key: 0.0 for each in logged}
    for doubt, worths in _worths(again, played(1)).items() if again else ():
        own, *decoys = worths.values()
        odds = _odds(doubt, (logged[doubt][best[doubt]] + own) / 2) - _OF_DECOYS * sum(decoys) / _DECOYS
        found[doubt.key] = max(found[doubt.key], round(odds, 1))  # one text may be in doubt after two calls
    return found


def _worths(asked: dict[Doubt, dict[int, _Way]], gains: Gains) -> dict[Doubt, dict[int, float]]:
    got = gains(lead + text for ways in asked.values() for lead, text in ways.values())
    return {
        doubt: {
            at: float(got[lead + text][:, len(lead) :].clip(_WORST_WORD, _BEST_WORD).mean(axis=0).sum())
            for at, (lead, text) in ways.items()
        }
        for doubt, ways in asked.items()
    }


def _best_begun(asked: dict[Doubt, dict[int, _Way]], gains: Gains) -> dict[Doubt, dict[int, _Way]]:
    """Only these ways are followed to their ends. Many texts begin alike, so their beginnings cost little."""
    beginnings = {
        doubt: {at: (lead, text[:_FIRST_WORDS]) for at, (lead, text) in ways.items()} for doubt, ways in asked.items()
    }
    begun = {}
    for doubt, worths in _worths(beginnings, gains).items():
        least = max(worths.values(), default=0) - _BEGUN_WITHIN
        begun[doubt] = {at: asked[doubt][at] for at, worth in worths.items() if worth >= least}
    return begun


def _odds(doubt: Doubt, worth: float) -> float:
    return float(np.polyval(_EXCHANGE if doubt.after else _CALL, worth))


def _ways(doubt: Doubt, fields: Fields, said: Transmission) -> dict[int, _Way]:
    """Those for which the transmission is long enough. Its first words, as they were recognised, may be chatter."""
    seconds, chatter = said.end - said.start, tuple(f"{each[:20]} " for each in said.text.split()[:2])
    leads = [(), chatter[:1], *([ways_to_say((doubt.after,))[0]] if doubt.after else [chatter, CQ])]
    ways = [(lead, text) for lead in leads for text in ways_to_say(fields)]
    return {
        at: (lead, text)
        for at, (lead, text) in enumerate(ways)
        if text
        and (len(lead) + len(text)) * (_QUICK_WORD if lead and lead[0].endswith(" ") else _QUICKEST_WORD) <= seconds
    }


def _with_decoys(doubt: Doubt) -> list[Fields]:
    random, kept = Random(doubt.key), 0 if doubt.after else prefix_length(doubt.key)
    return [doubt.fields, *(tuple(unlike(each, kept, random) for each in doubt.fields) for _ in range(_DECOYS))]
