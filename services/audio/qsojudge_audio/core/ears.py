"""What the search asks of a mode: how strongly each transmission suggests a part of a QSO."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from qsojudge_audio.core.logbook import LoggedQso
from qsojudge_audio.core.transcripts import Transmission

Part = Literal["call", "sent", "received"]


@dataclass(frozen=True)
class Said:
    at: int
    """The transmission's number."""
    evidence: float
    """Roughly, the logarithm of how much likelier these sounds are if it was said."""
    sounds: frozenset[tuple[int, int]] = frozenset()
    """The transmission's number, and each place in it that is used."""


@dataclass(frozen=True)
class Match:
    calls: list[Said]
    sent: list[Said]
    received: list[Said]

    @property
    def parts(self) -> list[Said]:
        return [*self.calls, *self.sent, *self.received]

    @property
    def call(self) -> float:
        """Of the best mention alone: faint ones come by chance, and do not add up to a clear one."""
        return self.calls[0].evidence if self.calls else 0

    @property
    def exchange(self) -> float:
        return sum(each.evidence for each in (*self.sent, *self.received))

    @property
    def evidence(self) -> float:
        return self.call + sum(each.evidence / 4 for each in self.calls[1:]) + self.exchange

    @property
    def transmissions(self) -> list[int]:
        return sorted({each.at for each in self.parts})


class Ear(Protocol):
    qso_seconds: float
    """From the start of a QSO's first transmission to that of its last, at most."""

    @property
    def transmissions(self) -> Sequence[Transmission]:
        """In the order of their starts."""

    def is_for(self, qso: LoggedQso) -> bool: ...

    def said(self, at: int, qso: LoggedQso, part: Part) -> Said: ...

    def most_like(self, call: str) -> list[int]:
        """A few transmissions, from anywhere, that may hold it."""

    def hears(self, match: Match) -> bool: ...

    def call_came_first(self, qso: LoggedQso, match: Match, characters: int) -> bool | None:
        """Whether enough of the other call was received just before the entrant gave their own."""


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
