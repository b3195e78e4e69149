"""From what was recognised to findings."""

import pytest

from contests import bundled
from qsojudge.examples import example_file
from qsojudge.listening import logbook_of
from qsojudge_api.analyses import Waveform
from qsojudge_audio.core import spots
from qsojudge_audio.core.analysis import analyse, doubts_in
from qsojudge_audio.core.spelling import ways_to_say
from qsojudge_audio.core.survey import Survey
from qsojudge_audio.core.timeline import Vote, voted
from qsojudge_audio.core.transcripts import SpokenTransmission, Transcript

RULES = bundled("vogel-2025")
OWN = "Ульяна Анна три Дмитрий Щука Знак"
THEIRS = "Роман Николай девять Григорий Фёдор Леонид"
QSO = "+0 3655 PH 1 001 RN9GFL 3 025"


SURVEY = Survey(seconds=600, stereo=True, overlaps=[], signs=[], waveform=Waveform(step=1, peaks=[]))
SENT, RECEIVED = "один ноль ноль один", "три ноль два пять"


class Sent(str):
    """Said while the receiver is muted, so by the entrant."""


def transcript(*texts):
    """The transmissions follow each other every four seconds. With a text may come what was verified in it."""
    pairs = [(each, {}) if isinstance(each, str) else each for each in texts]
    said = [
        SpokenTransmission(
            start=20 + 4 * at, end=23 + 4 * at, channel=0, text=text, weighed=weighed, muted=isinstance(text, Sent)
        )
        for at, (text, weighed) in enumerate(pairs)
    ]
    return Transcript(recording="", model="", transmissions=said)


def logbook(*qsos):
    return logbook_of([example_file(RULES, "UA3DQX", [], list(qsos))], RULES)


def findings(qsos, *texts, by_hand=None):
    return analyse(logbook(*qsos), RULES.recordings, SURVEY, transcript(*texts), by_hand).qsos


@pytest.mark.parametrize(
    ("text", "symbols"),
    [
        ("Роман Никалай Девят Только Сергей Иван", "RN9OSI"),
        ("Ромео Квебек четыре Фокстрот Виски", "RQ4FW"),
        ("Romeo Kilo five Tango Sierra", "RK5TS"),
        ("три, ноль двадцать пять", "3025"),
        ("1-0-7", "107"),
    ],
)
def test_both_alphabets_and_numbers_are_known(text, symbols):
    assert spots.reading(text) == symbols


def test_a_number_may_be_said_in_four_ways():
    ways = ["3 0 2 5", "3 2 5", "3 0 20 5", "3 20 5"]
    assert [" ".join(each) for each in ways_to_say(("3", "025"))] == ways
    assert ways_to_say(("112",))[2] == ("100", "12")


@pytest.mark.parametrize("received", [RECEIVED, "три ноль двадцать пять", "three zero two five"])
def test_a_call_with_both_exchanges_is_heard(received):
    [found] = findings([QSO], THEIRS, OWN, received, SENT)
    assert (found.finding, found.at, found.call_came_first, found.doubt) == ("heard", 32, True, 0)
    assert found.score >= 50


def test_a_station_that_was_only_listened_to_is_not_heard():
    [found] = findings([QSO], THEIRS, RECEIVED)
    assert (found.finding, found.score < 50) == ("probable", True)


def test_the_less_is_found_the_sooner_a_judge_listens():
    doubts = [findings([QSO], *texts)[0].doubt for texts in ([OWN], [SENT], [THEIRS], [THEIRS, SENT])]
    assert doubts == sorted(set(doubts), reverse=True)


def test_what_the_text_leaves_in_doubt_is_asked_once_and_its_answer_counts():
    def asked(*texts):
        return {
            at: {each.key for each in doubts}
            for at, doubts in doubts_in(transcript(*texts), logbook(QSO), SURVEY).items()
        }

    assert asked(THEIRS, SENT, RECEIVED) == {}
    assert asked("шум", SENT) == {0: {"RN9GFL", "3 025"}, 1: {"RN9GFL", "3 025"}}
    answered = [("шум", {"RN9GFL": 6, "3 025": 0}), (SENT, {"RN9GFL": 0, "3 025": 0})]
    assert asked(*answered) == {}
    assert [findings([QSO], *each)[0].finding for each in (["шум", SENT], answered)] == ["probable", "heard"]


@pytest.mark.parametrize(
    ("weighed", "lead"), [({"RN9GOL": 10, "RN9GFL": 6}, "RN9GOL"), ({"RN9GOL": 8, "RN9GFL": 9}, None), ({}, None)]
)
def test_another_call_is_told_only_if_the_sound_bears_the_text_out(weighed, lead):
    [found] = findings([QSO], (THEIRS.replace("Фёдор", "Ольга"), weighed), SENT, (RECEIVED, {"3 025": 9}))
    assert (found.finding, found.call_sounds_like, bool(found.doubt)) == ("heard", lead, bool(lead))


def test_another_call_with_a_faint_exchange_may_be_another_station():
    other = THEIRS.replace("Фёдор", "Ольга"), {"RN9GOL": 10, "RN9GFL": 6}
    [found] = findings([QSO], other, SENT, (RECEIVED, {"3 025": 2}))
    assert (found.finding, found.call_sounds_like) == ("probable", "RN9GOL")


def test_a_transcript_of_release_0_1_is_searched():
    old = transcript(THEIRS, SENT).model_dump_json(exclude={"transmissions": {"__all__": {"muted", "weighed"}}})
    assert (
        analyse(logbook(QSO), RULES.recordings, SURVEY, Transcript.model_validate_json(old)).qsos[0].finding == "heard"
    )


def test_a_qso_with_another_station_is_not_heard():
    [found] = findings(
        [QSO], "Роман Николай девять Сергей Ольга Павел", OWN, "три ноль два пять", "один ноль ноль один"
    )
    assert found.finding != "heard"


@pytest.mark.parametrize(
    ("named", "finding"),
    [(THEIRS, "heard"), (OWN, "heard"), ("", "heard"), ("Ульяна Борис два Павел Иван", "probable")],
)
def test_an_exchange_that_the_entrant_sends_to_another_call_counts_against(named, finding):
    faint = "шум", {"RN9GFL": 6, "3 025": 0}
    assert findings([QSO], faint, Sent(f"{named} {SENT}"))[0].finding == finding


@pytest.mark.parametrize(("serial", "finding"), [(2.5, "probable"), (6, "heard")])
def test_a_station_that_is_heard_only_after_the_entrant_s_serial_needs_that_to_be_clear(serial, finding):
    assert findings([QSO], (Sent("шум"), {"1 001": serial}), THEIRS)[0].finding == finding


def test_a_station_that_is_heard_long_after_the_entrant_s_serial_did_not_get_it():
    assert findings([QSO], (Sent("шум"), {"1 001": 6}), "", "", THEIRS)[0].finding == "probable"


FAINT = {"1 001": 0.7}


@pytest.mark.parametrize(
    ("then", "finding"),
    [
        ([(Sent("шум"), FAINT)], "heard"),
        ([Sent(OWN), "шум", (Sent("шум"), FAINT)], "heard"),
        ([(Sent("шум"), {"1 001": 0})], "probable"),
        (["шум", (Sent("шум"), FAINT)], "probable"),
        ([Sent(OWN), RECEIVED, (Sent(OWN), FAINT)], "probable"),
    ],
    ids=["answered", "answered on search", "no serial at all", "out of turn", "called in vain"],
)
def test_a_faint_serial_is_enough_if_it_answers_the_call(then, finding):
    assert findings([QSO], THEIRS, *then)[0].finding == finding


def test_a_call_that_cannot_be_read_counts_for_less_in_the_entrant_s_own_clean_sound():
    faint = {"RN9GFL": 6}
    assert [findings([QSO], (kind("шум"), faint), Sent(SENT))[0].finding for kind in (str, Sent)] == [
        "heard",
        "probable",
    ]


def test_the_entrant_s_own_call_is_no_evidence_of_a_like_one():
    [found] = findings([QSO.replace("RN9GFL", "UA3DQL")], OWN, RECEIVED, SENT)
    assert found.finding == "probable"


def test_one_qso_on_the_air_confirms_one_line():
    twice = [QSO, QSO.replace("3655", "1850")]
    assert [each.finding for each in findings(twice, THEIRS, SENT, RECEIVED)].count("heard") == 1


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


def test_9_2_is_not_known_if_something_too_weak_to_make_out_came_first():
    [found] = findings([QSO], "шум", OWN, RECEIVED, SENT, THEIRS)
    assert (found.finding, found.call_came_first) == ("heard", None)
