"""Finds a logged call or exchange in transcribed speech, by how its words sound."""

from functools import cache

from rapidfuzz import fuzz, process

from qsojudge_audio.core.ears import Match, Part, Said, near
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.mentions import Mention, Rarity, mention
from qsojudge_audio.core.spelling import Spelled
from qsojudge_audio.core.transcripts import Transmission

_CALL_HEARD, _QSO_HEARD, _EXCHANGE_HEARD = 5.0, 8.0, 1.5


class SpeechEar:
    qso_seconds = 14.0

    def __init__(self, logbook: Logbook, transmissions: list[Transmission]) -> None:
        self.transmissions, self._call = sorted(transmissions, key=lambda each: each.start), logbook.call
        self._spelled = [Spelled(each.text) for each in self.transmissions]
        self._symbols = [each.symbols if len(each.symbols) > 3 else "" for each in self._spelled]
        self._weights = cache(Rarity(logbook).weights)
        self._mention = cache(self._find)

    def _find(self, at: int, written: str, even: bool = False) -> Mention:
        return mention(self._spelled[at], written, [2.0] * len(written) if even else self._weights(written))

    def is_for(self, qso: LoggedQso) -> bool:
        return qso.spoken

    def said(self, at: int, qso: LoggedQso, part: Part) -> Said:
        found = self._mention(at, getattr(qso, part))
        sounds = frozenset((at, each) for spot in found.spots for each in range(spot.first + 1, spot.end - 1))
        return Said(at, found.evidence, sounds)

    def most_like(self, call: str) -> list[int]:
        return [
            at for _, _, at in process.extract(call, self._symbols, scorer=fuzz.partial_ratio, limit=6, score_cutoff=70)
        ]

    def hears(self, match: Match) -> bool:
        """A call alone may be a station that was only listened to, and an exchange alone a QSO with another."""
        return match.call >= _CALL_HEARD and match.exchange >= _EXCHANGE_HEARD and match.evidence >= _QSO_HEARD

    def call_came_first(self, qso: LoggedQso, match: Match, characters: int) -> bool | None:
        """None if the entrant was not heard to give their call. Any three characters turn up somewhere in a minute, so
        nothing further back counts."""
        own = [at for at in near(self, match.transmissions[-1], self.qso_seconds, 0) if self._own_call(at)]
        if not own:
            return None
        for at in near(self, own[0], self.qso_seconds / 2, 0):
            spots = self._mention(at, qso.call).spots
            if own_call := self._own_call(at):
                spots = tuple(each for each in spots if at == own[0] and each.end <= own_call.spots[0].first + 1)
            if Mention(0, spots).characters >= min(characters, len(qso.call)):
                return True
        return False

    def _own_call(self, at: int) -> Mention | None:
        """Told by its characters and not by their rarity, as it is the commonest thing said."""
        found = self._mention(at, self._call, even=True)
        return found if found.characters >= 0.8 * len(self._call) else None
