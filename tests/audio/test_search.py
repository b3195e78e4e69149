"""From what was recognised to findings."""

import pytest

from contests import bundled
from qsojudge.examples import example_file
from qsojudge.listening import logbook_of
from qsojudge_api.analyses import Waveform
from qsojudge_audio.core.analysis import analyse
from qsojudge_audio.core.spelling import Spelled
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.timeline import Vote, voted
from qsojudge_audio.core.transcripts import Transcript, Transmission

RULES = bundled("vogel-2025")
OWN = "Ульяна Анна три Дмитрий Щука Знак"
THEIRS = "Роман Николай девять Григорий Фёдор Леонид"
QSO = "+0 3655 PH 1 001 RN9GFL 3 025"


def findings(qsos, *texts, by_hand=None):
    """The transmissions follow each other every four seconds."""
    said = [Transmission(start=20 + 4 * at, end=23 + 4 * at, channel=0, text=text) for at, text in enumerate(texts)]
    surveyed = Survey(seconds=600, stereo=True, overlaps=[], signs=[], waveform=Waveform(step=1, peaks=[]))
    logbook = logbook_of([example_file(RULES, "UA3DQX", [], qsos)], RULES)
    return analyse(
        logbook, RULES.recordings, surveyed, Transcript(recording="", model="", transmissions=said), by_hand
    ).qsos


@pytest.mark.parametrize(
    ("text", "symbols"),
    [
        ("Роман Николай Девят Только Сергей Иван", "RN9OSI"),
        ("Ромео Квебек четыре Фокстрот Виски", "RQ4FW"),
        ("Romeo Kilo five Tango Sierra", "RK5TS"),
        ("три, ноль двадцать пять", "3025"),
        ("1-0-7", "107"),
    ],
)
def test_both_alphabets_and_numbers_are_known(text, symbols):
    assert Spelled(text).symbols == symbols


def test_a_call_with_an_exchange_is_heard():
    [found] = findings([QSO], THEIRS, OWN, "три ноль двадцать пять", "один ноль ноль один")
    assert (found.finding, found.at, found.call_came_first) == ("heard", 20, True)


def test_a_station_that_was_only_listened_to_is_not_heard():
    assert findings([QSO], THEIRS)[0].finding == "probable"


def test_a_qso_with_another_station_is_not_heard():
    [found] = findings(
        [QSO], "Роман Николай девять Сергей Ольга Павел", OWN, "три ноль два пять", "один ноль ноль один"
    )
    assert found.finding != "heard"


def test_one_qso_on_the_air_confirms_one_line():
    twice = [QSO, QSO.replace("3655", "1850")]
    assert [each.finding for each in findings(twice, THEIRS, "три ноль два пять")] == ["heard", "not_found"]


def test_9_2_the_other_call_must_come_before_the_entrant_s_own():
    [found] = findings([QSO], OWN, "три ноль два пять", THEIRS, "один ноль ноль один")
    assert (found.finding, found.call_came_first) == ("heard", False)


def test_a_cw_qso_is_not_looked_for_in_speech():
    assert findings([QSO.replace("PH", "CW")], THEIRS, "три ноль два пять")[0].finding is None


def test_a_cut_is_a_step_in_the_offset_and_a_stray_vote_is_not():
    moments = range(7, 1200, 17)
    votes = [Vote(at // 60, at + 100 - 90 * (at > 650)) for at in moments if not 560 < at <= 650]
    timeline = voted([*votes, Vote(3, 900)])
    assert timeline.start == pytest.approx(-100, abs=4)
    assert [(round(each.seconds, -1), abs(each.at - 660) < 70) for each in timeline.steps] == [(90, True)]


def test_a_mistyped_date_does_not_move_the_other_qsos():
    assert findings([QSO.replace("+0", "-1440"), QSO])[1].listen_from == 0
