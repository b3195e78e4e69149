"""Looks for each QSO of a log in what was recognised."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

from rapidfuzz import fuzz, process

from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.mentions import Mention, Rarity, mention
from qsojudge_audio.core.spelling import Spelled
from qsojudge_audio.core.timeline import Timeline, Vote, voted
from qsojudge_audio.core.transcripts import Transmission

_BEFORE_THE_MINUTE, _AFTER_THE_MINUTE = 45, 20
_QSO_SECONDS = 14
_HINT = 2.0
_CALL_HEARD, _QSO_HEARD, _EXCHANGE_HEARD, _PROBABLE = 5.0, 8.0, 1.5, 5.0


@dataclass(frozen=True)
class Said:
    at: int
    """The transmission's number."""
    mention: Mention

    @property
    def sounds(self) -> set[tuple[int, int]]:
        spots = self.mention.spots
        return {(self.at, each) for spot in spots for each in range(spot.first + 1, spot.end - 1)}


@dataclass(frozen=True)
class Match:
    calls: list[Said]
    exchanges: list[Said]

    @property
    def call(self) -> float:
        """Of the best mention alone: faint ones come by chance, and do not add up to a clear one."""
        return self.calls[0].mention.evidence if self.calls else 0

    @property
    def exchange(self) -> float:
        return sum(each.mention.evidence for each in self.exchanges)

    @property
    def evidence(self) -> float:
        return self.call + sum(each.mention.evidence / 4 for each in self.calls[1:]) + self.exchange

    @property
    def heard(self) -> bool:
        """A call alone may be a station that was only listened to, and an exchange alone a QSO with another."""
        return self.call >= _CALL_HEARD and self.exchange >= _EXCHANGE_HEARD and self.evidence >= _QSO_HEARD

    @property
    def probable(self) -> bool:
        return self.evidence >= _PROBABLE

    @property
    def transmissions(self) -> list[int]:
        return sorted({each.at for each in (*self.calls, *self.exchanges)})


class Search:
    def __init__(self, logbook: Logbook, transmissions: list[Transmission]) -> None:
        self.logbook, self.transmissions = logbook, sorted(transmissions, key=lambda each: each.start)
        self.spelled = [Spelled(each.text) for each in self.transmissions]
        self._starts = [each.start for each in self.transmissions]
        self._spoken = {number: qso for number, qso in enumerate(logbook.qsos) if qso.spoken}
        self._weights = cache(Rarity(logbook).weights)
        self._mention = cache(self._find)

    def _find(self, at: int, written: str, even: bool = False) -> Mention:
        return mention(self.spelled[at], written, [2.0] * len(written) if even else self._weights(written))

    def timeline(self) -> Timeline | None:
        """From the QSOs that are heard somewhere, whatever the time."""
        symbols, votes = [each.symbols if len(each.symbols) > 3 else "" for each in self.spelled], []
        for qso in self._spoken.values():
            alike = process.extract(qso.call, symbols, scorer=fuzz.partial_ratio, limit=6, score_cutoff=70)
            matches = [self._around(at, qso, set()) for _, _, at in alike]
            if (best := max(matches, key=lambda each: each.evidence, default=None)) and best.heard:
                votes.append(Vote(qso.minute, self.transmissions[best.transmissions[-1]].end))
        return voted(votes)

    def matches(self, timeline: Timeline) -> dict[int, Match]:
        """By the QSO's number in the logbook. The surest choose first, and no word serves two QSOs."""
        taken: set[tuple[int, int]] = set()
        free = {number: self._best(qso, timeline, taken) for number, qso in self._spoken.items()}
        found = {}
        for number in sorted(free, key=lambda number: -free[number].evidence):
            if (match := self._best(self._spoken[number], timeline, taken)).probable:
                found[number] = match
                taken.update(*(each.sounds for each in (*match.calls, *match.exchanges)))
        return found

    def call_came_first(self, qso: LoggedQso, match: Match, characters: int) -> bool | None:
        """Whether enough of the other call was received just before the entrant gave their own. None if they were
        not heard to. Any three characters turn up somewhere in a minute, so nothing further back counts."""
        last = match.transmissions[-1]
        own = [at for at in self._near(last, _QSO_SECONDS, 0) if self._own_call(at)]
        if not own:
            return None
        for at in self._near(own[0], _QSO_SECONDS / 2, 0):
            spots = self._mention(at, qso.call).spots
            if own_call := self._own_call(at):
                spots = tuple(each for each in spots if at == own[0] and each.end <= own_call.spots[0].first + 1)
            if Mention(0, spots).characters >= min(characters, len(qso.call)):
                return True
        return False

    def _own_call(self, at: int) -> Mention | None:
        """Told by its characters and not by their rarity, as it is the commonest thing said."""
        call = self.logbook.call
        found = self._mention(at, call, even=True)
        return found if found.characters >= 0.8 * len(call) else None

    def _best(self, qso: LoggedQso, timeline: Timeline, taken: set[tuple[int, int]]) -> Match:
        anchors = {
            at
            for begins in timeline.seconds_of(qso.minute)
            for at in self._within(begins - _BEFORE_THE_MINUTE, begins + 60 + _AFTER_THE_MINUTE)
        }
        matches = [self._around(at, qso, taken) for at in sorted(anchors)]
        return max(matches, key=lambda each: each.evidence, default=Match([], []))

    def _around(self, anchor: int, qso: LoggedQso, taken: set[tuple[int, int]]) -> Match:
        """The QSO, if it began with this transmission."""
        near = self._near(anchor, 0, _QSO_SECONDS)

        def mentions(written: str, least: float, among: list[int]) -> list[Said]:
            said = [each for at in among if (each := Said(at, self._mention(at, written))).mention.evidence >= least]
            return sorted(
                (each for each in said if taken.isdisjoint(each.sounds)), key=lambda each: -each.mention.evidence
            )

        calls = mentions(qso.call, _HINT, near)[:2]
        later = [at for at in near if not calls or at >= min(each.at for each in calls)]
        sent = mentions(qso.sent, _HINT / 2, later)[:1]
        received = [
            each
            for each in mentions(qso.received, _HINT / 2, later)
            if not sent or each.at != sent[0].at or each.sounds.isdisjoint(sent[0].sounds)
        ]
        return Match(calls, sent + received[:1])

    def _within(self, since: float, until: float) -> range:
        return range(bisect_left(self._starts, since), bisect_left(self._starts, until + 0.001))

    def _near(self, anchor: int, before: float, after: float) -> list[int]:
        own = self.transmissions[anchor]
        return [
            at
            for at in self._within(own.start - before, own.start + after)
            if self.transmissions[at].channel == own.channel
        ]
