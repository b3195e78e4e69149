"""What the search asks of a mode: how well a text explains a transmission."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.core.transcripts import Transmission

Fields = tuple[str, ...]
"""A call, or the fields of an exchange."""
_AT_ONCE = 1.0
"""The longest pause before an answer, in seconds."""


@dataclass(frozen=True)
class Fit:
    score: float
    """How far it is above what any text scores by chance."""
    way: int = 0
    """Of the mode's ways to send a number, the one that fits best."""
    used: range = range(0)
    """The places in the transmission that it explains."""


class Ear(Protocol):
    qso_seconds: float
    """From the start of a QSO's first transmission to that of its last, at most."""
    heard: float
    """The evidence that shows the other station."""
    clearly_better: float
    """By how much another text must outscore the logged one to be told to the judge."""

    @property
    def transmissions(self) -> Sequence[Transmission]:
        """In the order of their starts."""

    def is_for(self, qso: LoggedQso) -> bool: ...

    def read(self, at: int) -> str:
        """The transmission's letters and digits, as they seem with no log to go by."""

    def has_a_call_too(self, at: int, exchange: Fields) -> bool:
        """Whether it seems to hold some call beside this exchange."""

    def fit(self, at: int, fields: Fields) -> Fit: ...

    def verified(self, at: int, fields: Fields) -> float | None:
        """The evidence of the sound itself, beside that of its reading. None if it was not looked into."""

    def bears_out(self, at: int, other: Fields, logged: Fields) -> bool:
        """Whether a reading that differs from the log can be trusted."""

    def scores(self, at: int, decoys: Sequence[Fields], like: Fields, way: int) -> NDArray[np.float32]:
        """On the scale of the fit of `like`, and sent in the same way. One that would sound the same is left out."""


def starting(ear: Ear, since: float, until: float) -> range:
    first, end = (bisect_left(ear.transmissions, at, key=lambda each: each.start) for at in (since, until + 0.001))
    return range(first, end)


def near(ear: Ear, anchor: int, before: float, after: float) -> list[int]:
    """The transmissions of its channel that start within so many seconds of its start."""
    own = ear.transmissions[anchor]
    return [
        at
        for at in starting(ear, own.start - before, own.start + after)
        if ear.transmissions[at].channel == own.channel
    ]


def in_turn(ear: Ear, first: int) -> list[int]:
    """This transmission and those after it, while the entrant and another station answer each other at once."""
    turns = [first]
    for at in (each for each in near(ear, first, 0, ear.qso_seconds) if each > first):
        last, this = ear.transmissions[turns[-1]], ear.transmissions[at]
        if this.muted == last.muted or this.start > last.end + _AT_ONCE:
            break
        turns.append(at)
    return turns
