"""Places all the QSOs of one mode together: in the log's order, near their minutes, and no sound in two of them."""

from dataclasses import dataclass
from functools import cached_property

from rapidfuzz import fuzz, process

from qsojudge_audio.core.ears import in_turn, near, starting
from qsojudge_audio.core.evidence import Evidence, Part, Said, Sounds
from qsojudge_audio.core.timeline import Timeline, Vote

_BEFORE_THE_MINUTE, _AFTER_THE_MINUTE = 45, 20
HINT, _PROBABLE = 2.0, 4.0
_BY_LUCK = 1.0
"""What a further mention is worth for being the best of several tries."""
_CLEAR_SERIAL = 3.0
_TURNS = 4
"""The transmissions, from a call on, among which its answer is looked for."""
_CANDIDATES, _LOOK_BACK = 8, 12
_MOST_VOTERS = 400


@dataclass(frozen=True)
class Match:
    calls: tuple[Said, ...]
    sent: tuple[Said, ...]
    received: tuple[Said, ...]
    took_part: bool
    """The entrant is heard to send. Otherwise it may be a station that was only listened to."""
    against: float = 0
    """The evidence that the entrant's exchange went to another station."""

    @property
    def parts(self) -> tuple[Said, ...]:
        return (*self.calls, *self.sent, *self.received)

    @cached_property
    def other_station(self) -> float:
        """The evidence that it was this station. An exchange alone proves little."""
        if not self.calls:
            return 0
        call = self.calls[0].evidence + sum(each.evidence - _BY_LUCK for each in self.calls[1:]) / 2
        exchange = min(sum(each.evidence - _BY_LUCK for each in self.received), call + 2)
        return max(0, call + exchange - self.against)

    @cached_property
    def evidence(self) -> float:
        return sum(each.evidence for each in self.parts) - sum(each.evidence / 2 for each in self.calls[1:])

    @cached_property
    def sounds(self) -> Sounds:
        return frozenset().union(*(each.sounds for each in self.parts))

    @cached_property
    def transmissions(self) -> list[int]:
        return sorted({each.at for each in self.parts})


@dataclass(frozen=True)
class _Chain:
    worth: float
    place: int
    match: Match
    before: "_Chain | None"


class Search:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.ear = evidence, evidence.ear

    def hears(self, match: Match) -> bool:
        return match.took_part and match.other_station >= self.ear.heard

    def votes(self) -> list[Vote]:
        """From the QSOs that are heard somewhere, whatever the time."""
        read = [self.ear.read(at).replace(" ", "") for at in range(len(self.ear.transmissions))]
        read, found = [each if len(each) > 3 else "" for each in read], []
        for place, qso in list(enumerate(self.evidence.qsos))[:: 1 + len(self.evidence.qsos) // _MOST_VOTERS]:
            alike = process.extract(qso.call, read, scorer=fuzz.partial_ratio, limit=3, score_cutoff=70)
            matches = [self._around(at, place) for _, _, at in alike]
            if (best := max(matches, key=self._worth, default=None)) and self.hears(best):
                found.append(Vote(qso.minute, self.ear.transmissions[best.transmissions[-1]].end))
        return found

    def matches(self, timeline: Timeline) -> dict[int, Match]:
        """By their places. Two radios, or a log typed out of turn, leave some for which the order has no room."""
        places = range(len(self.evidence.qsos))
        found = self._in_order([self._candidates(place, timeline, frozenset()) for place in places])
        taken = {sound for match in found.values() for sound in match.sounds}
        for place in places:
            if place not in found or not self.hears(found[place]):
                own = found[place].sounds if place in found else frozenset()
                taken -= own
                free = self._candidates(place, timeline, taken)
                if free and (self.hears(free[0]) or not own):
                    found[place], own = free[0], free[0].sounds
                taken |= own
        return found

    def around_minute(self, place: int, timeline: Timeline) -> set[int]:
        """The transmissions with which a QSO may begin."""
        return {
            at
            for begins in timeline.seconds_of(self.evidence.qsos[place].minute)
            for at in starting(self.ear, begins - _BEFORE_THE_MINUTE, begins + 60 + _AFTER_THE_MINUTE)
        }

    def _worth(self, match: Match) -> float:
        return match.evidence - match.against + _PROBABLE * self.hears(match)

    def _in_order(self, candidates: list[list[Match]]) -> dict[int, Match]:
        """The chain of candidates with the most evidence in all."""
        recent: list[_Chain] = []
        for place, matches in enumerate(candidates):
            recent.sort(key=lambda chain: -chain.worth)
            old = [chain for chain in recent if chain.place < place - _LOOK_BACK]
            recent = [chain for chain in recent if chain.place >= place - _LOOK_BACK or chain is old[0]]
            befores = [next((each for each in recent if _follows(match, each.match)), None) for match in matches]
            recent += [
                _Chain(self._worth(match) + (before.worth if before else 0), place, match, before)
                for match, before in zip(matches, befores, strict=True)
            ]
        found, chain = {}, max(recent, key=lambda each: each.worth, default=None)
        while chain:
            found[chain.place], chain = chain.match, chain.before
        return found

    def _candidates(self, place: int, timeline: Timeline, taken: Sounds | set[tuple[int, int]]) -> list[Match]:
        """The best first."""
        matches = dict.fromkeys(self._around(at, place, taken) for at in sorted(self.around_minute(place, timeline)))
        return sorted((each for each in matches if each.evidence >= _PROBABLE), key=self._worth, reverse=True)[
            :_CANDIDATES
        ]

    def _around(self, anchor: int, place: int, taken: Sounds | set[tuple[int, int]] = frozenset()) -> Match:
        """The QSO, if it began with this transmission."""
        within = near(self.ear, anchor, 0, self.ear.qso_seconds)

        def mentions(part: Part, least: float, among: list[int]) -> list[Said]:
            said = [each for at in among if (each := self.evidence.said(at, place, part)).evidence >= least]
            return sorted((each for each in said if taken.isdisjoint(each.sounds)), key=lambda each: -each.evidence)

        sent = mentions("sent", HINT / 2, within)[:1]
        if sent:  # an exchange is answered at once, and the rest belongs to the next QSO
            within = [
                at
                for at in within
                if self.ear.transmissions[at].start < self.ear.transmissions[sent[0].at].end + self.ear.qso_seconds / 2
            ]
        calls = mentions("call", HINT, within)[:2]
        received = [
            each
            for each in mentions("received", HINT / 2, within)
            if all(each.sounds.isdisjoint(other.sounds) for other in sent + calls)
        ]
        if calls and not sent:
            answers = self._answers(calls[0].at, place)
            sent = [each for each in answers if each.at in within and taken.isdisjoint(each.sounds)][:1]
        if not sent:
            return Match(tuple(calls), (), tuple(received[:1]), not self.evidence.qsos[place].sent)
        took_part = any(self._go_together(sent[0], each) for each in calls + received[:1])
        return Match(tuple(calls), tuple(sent), tuple(received[:1]), took_part, self._against(sent[0].at, place))

    def _answers(self, call: int, place: int) -> list[Said]:
        """Neighbouring serials sound much alike. One that is sent in answer to the call need not be told from them."""
        evidence, own = self.evidence, (self.evidence.own_call,)
        turns = in_turn(self.ear, call)[:_TURNS] if evidence.mutes else []
        answers = (at for at in turns if self.ear.transmissions[at].muted and evidence.fit(at, own).score < HINT)
        return [each for at in answers if (each := evidence.faintly_sent(at, place))]

    def _go_together(self, sent: Said, theirs: Said) -> bool:
        """A station that calls after the QSO before would pass with that QSO's serial, which is much like its own."""
        pause = self.ear.transmissions[theirs.at].start - self.ear.transmissions[sent.at].end
        return theirs.at <= sent.at or (sent.evidence >= _CLEAR_SERIAL and pause <= self.ear.qso_seconds / 4)

    def _against(self, at: int, place: int) -> float:
        """The entrant's own sound is clean. If a call goes with the exchange, and is the logged one, it is plain to hear."""
        evidence = self.evidence
        if not (self.ear.transmissions[at].muted and self.ear.has_a_call_too(at, evidence.fields(place, "sent"))):
            return 0
        named = max(evidence.said(at, place, "call").evidence, evidence.fit(at, (evidence.own_call,)).score)
        return max(0, self.ear.heard - named)


def _follows(match: Match, before: Match) -> bool:
    """Serials go in order even where two radios' QSOs overlap."""
    this, that = ((each.sent or each.parts)[0].at for each in (match, before))
    return this >= that and match.sounds.isdisjoint(before.sounds)
