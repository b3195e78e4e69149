"""A recording against its log: where each QSO is, and how sure that is."""

from datetime import UTC, datetime

from qsojudge_api.analyses import HOW_TO_ADD_SPEECH, Analysis, FoundQso, NotSearched
from qsojudge_audio.core.logbook import Logbook, LoggedQso
from qsojudge_audio.core.search import Match, Search
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.timeline import Timeline
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.text import Text

NOT_SEARCHED: dict[NotSearched, Text] = {
    "no_speech_model": Text(
        "QSOs were not searched: speech recognition is not installed, or is turned off. {how}",
        "Поиск связей не выполнялся: распознавание речи не установлено или отключено. {how}",
    ).fill(how=HOW_TO_ADD_SPEECH),
    "no_phone_qsos": Text(
        "QSOs were not searched: the log has no phone QSOs, and Morse is not recognised.",
        "Поиск связей не выполнялся: в отчёте нет телефонных связей, а телеграф не распознаётся.",
    ),
    "model_failed": Text(
        "QSOs were not searched: the speech model could not be loaded or run.",
        "Поиск связей не выполнялся: не удалось загрузить или запустить модель распознавания речи.",
    ),
    "no_log": Text(
        "QSOs were not searched: there is no log of this station yet.",
        "Поиск связей не выполнялся: отчёт этой станции ещё не получен.",
    ),
    "evidence": Text(
        "QSOs are not searched in the committee's own recording.", "В судейской записи поиск связей не выполняется."
    ),
    "not_yet": Text("QSOs have not been searched yet.", "Поиск связей ещё не закончен."),
}
_LEAD_SECONDS = 15


def start_by_hand(qso: LoggedQso, at: float) -> float:
    """A log has only minutes, so the QSO is taken to lie in the middle of its own."""
    return qso.minute * 60 + 30 - at


def analyse(
    logbook: Logbook,
    rules: Recordings,
    survey: Survey,
    recognised: Transcript | NotSearched,
    by_hand: float | None = None,
) -> Analysis:
    search = Search(logbook, recognised.transmissions) if isinstance(recognised, Transcript) else None
    by_speech = search.timeline() if search else None
    # Speech is the finer measure, so it is overruled only where the judge plainly disagrees with it.
    overruled = by_hand is not None and (
        not by_speech or all(abs(each.start - by_hand) > 60 for each in by_speech.stretches)
    )
    timeline = Timeline.starting(by_hand or 0) if overruled else by_speech
    # A recording is to begin with the first QSO, which will do for a guess.
    guess = timeline or Timeline.starting(logbook.minutes[0] * 60)
    matches = search.matches(guess) if search else {}
    qsos = [_expected(qso, guess, survey, bool(search) and qso.spoken) for qso in logbook.qsos]
    for number, match in matches.items():
        assert search
        qsos[number] = _found(qsos[number], logbook.qsos[number], match, search, rules)
    not_searched = None if isinstance(recognised, Transcript) else recognised
    return Analysis(
        start=datetime.fromtimestamp(round(timeline.start), UTC) if timeline else None,
        aligned="by_hand" if overruled else "by_speech" if timeline else None,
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
        call_came_first=None,
        listen_from=round(since, 1),
        listen_until=round(until, 1),
    )


def _found(expected: FoundQso, qso: LoggedQso, match: Match, search: Search, rules: Recordings) -> FoundQso:
    said = [search.transmissions[at] for at in match.transmissions]
    anchor = search.transmissions[(match.calls or match.exchanges)[0].at]
    characters = rules.call_characters if qso.on_search else None
    lead = _LEAD_SECONDS if qso.on_search and not match.heard else 3
    return expected.model_copy(
        update={
            "finding": "heard" if match.heard else "probable",
            "at": round(anchor.start, 1),
            "channel": anchor.channel,
            "heard": " — ".join(each.text for each in said),
            "evidence": round(match.evidence, 1),
            "call_came_first": search.call_came_first(qso, match, characters) if characters else None,
            "listen_from": round(max(0, said[0].start - lead), 1),
            "listen_until": round(said[-1].end + 4, 1),
        }
    )
