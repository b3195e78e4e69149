"""What a transcript leaves in doubt: the calls and exchanges to verify against each transmission's sound."""

from collections.abc import Iterator

import numpy as np

from qsojudge_audio.core import leads
from qsojudge_audio.core.ears import Ear, near
from qsojudge_audio.core.evidence import PARTS, Evidence, Part
from qsojudge_audio.core.search import Match, Search
from qsojudge_audio.core.timeline import Timeline
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_audio.core.verifying import Doubt

Doubts = dict[int, set[Doubt]]
"""By the transmission's place in the transcript."""
_SETTLED, _SURELY_SENT = 7.0, 4.0


def doubts_of(search: Search, timeline: Timeline, transcript: Transcript) -> Doubts:
    """Those not weighed yet. The search goes by the text alone, so that weighing these leaves none."""
    matches, found = search.matches(timeline), Doubts()
    places = {(each.start, each.channel): at for at, each in enumerate(transcript.transmissions)}
    for at, doubt in (*_of_unsettled(search, timeline, matches), *_of_leads(search.evidence, matches)):
        place = places[search.ear.transmissions[at].start, search.ear.transmissions[at].channel]
        if doubt.key not in transcript.transmissions[place].weighed:
            found.setdefault(place, set()).add(doubt)
    return found


def _of_unsettled(search: Search, timeline: Timeline, matches: dict[int, Match]) -> Iterator[tuple[int, Doubt]]:
    evidence, ear = search.evidence, search.ear
    settled = {place: match for place, match in matches.items() if match.took_part and match.other_station >= _SETTLED}
    sent = {
        place: each.sent[0].at for place, each in matches.items() if each.sent and each.sent[0].evidence >= _SURELY_SENT
    }
    taken = {at for match in settled.values() for at in match.transmissions} | set(sent.values())
    anchors = {place: match.transmissions[0] for place, match in settled.items()} | sent
    for place in sorted(set(range(len(evidence.qsos))) - settled.keys()):
        if place in sent:
            asked = {*near(ear, sent[place], ear.qso_seconds, ear.qso_seconds * 0.6)} - taken | {sent[place]}
        else:
            since, until = _between_neighbours(ear, anchors, place)
            asked = {
                at
                for at in search.around_minute(place, timeline) - taken
                if since <= ear.transmissions[at].start <= until
            }
        for part in (each for each in PARTS if each != "sent" or place not in sent):
            yield from ((at, _doubt(evidence, place, part)) for at in asked if _may_hold(evidence, at, part))


def _may_hold(evidence: Evidence, at: int, part: Part) -> bool:
    """Where the entrant gives their own call, a like one would fit by mistake."""
    if part == "call" and evidence.ear.transmissions[at].muted:
        return evidence.fit(at, (evidence.own_call,)).score < evidence.ear.heard
    return evidence.may_hold(at, part)


def _of_leads(evidence: Evidence, matches: dict[int, Match]) -> Iterator[tuple[int, Doubt]]:
    for place, match in matches.items():
        for part in leads.PARTS:
            logged = _doubt(evidence, place, part)
            for at, other in leads.other_readings(evidence, place, match, part)[:1]:
                yield from ((at, logged), (at, Doubt(other, logged.after)))


def _between_neighbours(ear: Ear, anchors: dict[int, int], place: int) -> tuple[float, float]:
    before, after = (
        [ear.transmissions[anchors[each]].start for each in places if each in anchors]
        for places in (range(place - 3, place), range(place + 1, place + 4))
    )
    since, until = max(before, default=-np.inf), min(after, default=np.inf)
    return (since - ear.qso_seconds / 2, until + ear.qso_seconds / 2) if since < until else (-np.inf, np.inf)


def _doubt(evidence: Evidence, place: int, part: Part) -> Doubt:
    after = {"call": None, "sent": evidence.qsos[place].call, "received": evidence.own_call}[part]
    return Doubt(evidence.fields(place, part), after)
