"""A recording against its log: where each QSO is, and how sure that is."""

from datetime import UTC, datetime
from typing import Literal

from qsojudge_api.analyses import HOW_TO_ADD_SPEECH, Analysis, FoundQso, NotSearched
from qsojudge_audio.core import leads
from qsojudge_audio.core.doubts import Doubts, doubts_of
from qsojudge_audio.core.ears import Ear
from qsojudge_audio.core.evidence import Evidence
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.morse.ear import MorseEar
from qsojudge_audio.core.search import Match, Search
from qsojudge_audio.core.speech_ear import SpeechEar
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.timeline import Timeline, voted
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.text import Text

NOT_SEARCHED: dict[NotSearched, Text] = {
    "no_speech_model": Text(
        "Phone QSOs were not searched: speech recognition is not installed, or is turned off. {how}",
        "Поиск телефонных связей не выполнялся: распознавание речи не установлено или отключено. {how}",
    ).fill(how=HOW_TO_ADD_SPEECH),
    "no_phone_qsos": Text(
        "QSOs were not searched: the log has neither phone nor CW QSOs.",
        "Поиск связей не выполнялся: в отчёте нет ни телефонных, ни телеграфных связей.",
    ),
    "model_failed": Text(
        "Phone QSOs were not searched: the speech model could not be loaded or run.",
        "Поиск телефонных связей не выполнялся: не удалось загрузить или запустить модель распознавания речи.",
    ),
    "no_log": Text(
        "QSOs were not searched: there is no log of this station yet.",
        "Поиск связей не выполнялся: отчёт этой станции ещё не получен.",
    ),
    "evidence": Text(
        "QSOs are not searched in the committee's own recording.", "В судейской записи поиск связей не выполняется."
    ),
    "not_yet": Text("Phone QSOs have not been searched yet.", "Поиск телефонных связей ещё не закончен."),
}
_LEAD_SECONDS = 15


def start_by_hand(qso: LoggedQso, at: float) -> float:
    """A log has only minutes, so the QSO is taken to lie in the middle of its own."""
    return qso.minute * 60 + 30 - at


def doubts_in(transcript: Transcript, logbook: Logbook, survey: Survey, by_hand: float | None = None) -> Doubts:
    """What the model has yet to verify for this log."""
    read = SpeechEar([each.model_copy(update={"weighed": {}}) for each in transcript.transmissions])
    ears: list[Ear] = [read, MorseEar(survey.morse or [])]
    searches = [Search(Evidence(logbook, ear)) for ear in ears]
    return doubts_of(searches[0], _aligned(searches, by_hand)[0] or _guessed(logbook), transcript)


def _aligned(
    searches: list[Search], by_hand: float | None
) -> tuple[Timeline | None, Literal["by_speech", "by_hand"] | None]:
    """The sound is the finer measure, so it is overruled only where the judge plainly disagrees with it."""
    heard = voted([vote for each in searches for vote in each.votes()])
    if by_hand is not None and (not heard or all(abs(each.start - by_hand) > 60 for each in heard.stretches)):
        return Timeline.starting(by_hand), "by_hand"
    return heard, "by_speech" if heard else None


def _guessed(logbook: Logbook) -> Timeline:
    """A recording is to begin with the first QSO."""
    return Timeline.starting(logbook.minutes[0] * 60)


def analyse(
    logbook: Logbook,
    rules: Recordings,
    survey: Survey,
    recognised: Transcript | NotSearched,
    by_hand: float | None = None,
) -> Analysis:
    ears: list[Ear] = [SpeechEar(recognised.transmissions)] if isinstance(recognised, Transcript) else []
    not_searched = None if isinstance(recognised, Transcript) else recognised
    if survey.morse is not None and logbook.keyed and recognised != "evidence":
        ears.append(MorseEar(survey.morse))
        not_searched = None if not_searched == "no_phone_qsos" else not_searched
    searches = [Search(Evidence(logbook, ear)) for ear in ears]
    timeline, aligned = _aligned(searches, by_hand)
    guess = timeline or _guessed(logbook)
    qsos = [_expected(qso, guess, survey, any(ear.is_for(qso) for ear in ears)) for qso in logbook.qsos]
    for search in searches:
        for place, match in search.matches(guess).items():
            number = search.evidence.numbers[place]
            qsos[number] = _found(qsos[number], search, place, match, rules)
    return Analysis(
        start=datetime.fromtimestamp(round(timeline.start), UTC) if timeline else None,
        aligned=aligned,
        seconds=survey.seconds,
        stereo=survey.stereo,
        not_searched=not_searched,
        note=NOT_SEARCHED[not_searched] if not_searched else None,
        qsos=qsos,
        overlaps=survey.overlaps,
        signs=sorted([*survey.signs, *guess.steps], key=lambda sign: sign.at),
    )


def _expected(qso: LoggedQso, timeline: Timeline, survey: Survey, searched: bool) -> FoundQso:
    begins, lag = timeline.seconds_of(qso.minute)[-1], _LEAD_SECONDS if searched else 2 * _LEAD_SECONDS
    since, until = (min(max(0, each), survey.seconds) for each in (begins - 2 * _LEAD_SECONDS, begins + 60 + lag))
    return FoundQso(
        **qso.model_dump(include={"line", "part", "call", "on_search"}),
        finding="not_found" if searched else None,
        at=None,
        channel=None,
        heard=None,
        evidence=0,
        score=0 if searched else None,
        call_came_first=None,
        listen_from=round(since, 1),
        listen_until=round(until, 1),
    )


def _score(match: Match, search: Search, heard: bool) -> int:
    """From 50 it is heard."""
    if heard:
        return round(100 * match.other_station / (match.other_station + search.ear.heard))
    return round(1 + 40 * min(1, match.other_station / search.ear.heard) + 8 * match.took_part)


def _found(expected: FoundQso, search: Search, place: int, match: Match, rules: Recordings) -> FoundQso:
    ear, evidence, qso = search.ear, search.evidence, search.evidence.qsos[place]
    said = [ear.transmissions[at] for at in match.transmissions]
    call, received = (leads.sounds_like(evidence, place, match, part) for part in leads.PARTS)
    another_station = call and (received or all(each.evidence < ear.heard for each in match.received))
    heard = search.hears(match) and not another_station
    anchor = ear.transmissions[(match.sent or match.parts)[0].at]
    characters = rules.call_characters if qso.on_search else None
    lead = _LEAD_SECONDS if qso.on_search and not heard else 3
    return expected.model_copy(
        update={
            "finding": "heard" if heard else "probable",
            "at": round(anchor.start, 1),
            "channel": anchor.channel,
            "heard": " — ".join(each.text for each in said),
            "evidence": round(match.evidence, 1),
            "score": _score(match, search, heard),
            "call_sounds_like": call,
            "received_sounds_like": received,
            "call_came_first": leads.call_came_first(evidence, place, match, characters) if characters else None,
            "listen_from": round(max(0, said[0].start - lead), 1),
            "listen_until": round(said[-1].end + 4, 1),
        }
    )
