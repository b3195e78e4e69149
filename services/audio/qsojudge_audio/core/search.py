"""Looks for each QSO of a log in what was recognised, in any mode."""

from qsojudge_audio.core.ears import Ear, Match, Part, Said, near, starting
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.timeline import Timeline, Vote

_BEFORE_THE_MINUTE, _AFTER_THE_MINUTE = 45, 20
_HINT, _PROBABLE = 2.0, 5.0

Taken = set[tuple[int, int]]


class Search:
    def __init__(self, logbook: Logbook, ear: Ear) -> None:
        self.ear = ear
        self.qsos = {number: qso for number, qso in enumerate(logbook.qsos) if ear.is_for(qso)}
        """By their numbers in the logbook."""

    def votes(self) -> list[Vote]:
        """From the QSOs that are heard somewhere, whatever the time."""
        found = []
        for qso in self.qsos.values():
            matches = [self._around(at, qso, set()) for at in self.ear.most_like(qso.call)]
            if (best := max(matches, key=lambda each: each.evidence, default=None)) and self.ear.hears(best):
                found.append(Vote(qso.minute, self.ear.transmissions[best.transmissions[-1]].end))
        return found

    def matches(self, timeline: Timeline) -> dict[int, Match]:
        """The surest choose first, and no word serves two QSOs."""
        taken: Taken = set()
        free = {number: self._best(qso, timeline, taken) for number, qso in self.qsos.items()}
        found = {}
        for number in sorted(free, key=lambda number: -free[number].evidence):
            if (match := self._best(self.qsos[number], timeline, taken)).evidence >= _PROBABLE:
                found[number] = match
                taken.update(*(each.sounds for each in match.parts))
        return found

    def _best(self, qso: LoggedQso, timeline: Timeline, taken: Taken) -> Match:
        anchors = {
            at
            for begins in timeline.seconds_of(qso.minute)
            for at in starting(self.ear, begins - _BEFORE_THE_MINUTE, begins + 60 + _AFTER_THE_MINUTE)
        }
        matches = [self._around(at, qso, taken) for at in sorted(anchors)]
        return max(matches, key=lambda each: each.evidence, default=Match([], [], []))

    def _around(self, anchor: int, qso: LoggedQso, taken: Taken) -> Match:
        """The QSO, if it began with this transmission."""
        within = near(self.ear, anchor, 0, self.ear.qso_seconds)

        def mentions(part: Part, least: float, among: list[int]) -> list[Said]:
            said = [each for at in among if (each := self.ear.said(at, qso, part)).evidence >= least]
            return sorted((each for each in said if taken.isdisjoint(each.sounds)), key=lambda each: -each.evidence)

        calls = mentions("call", _HINT, within)[:2]
        later = [at for at in within if not calls or at >= min(each.at for each in calls)]
        sent = mentions("sent", _HINT / 2, later)[:1]
        received = [
            each
            for each in mentions("received", _HINT / 2, later)
            if not sent or each.sounds.isdisjoint(sent[0].sounds)
        ]
        return Match(calls, sent, received[:1])
