"""Morse, on synthetic keying."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import morse
from qsojudge.listening import logbook_of
from qsojudge_audio.core.analysis import analyse
from qsojudge_audio.core.morse.reading import read_morse, transmissions
from qsojudge_audio.core.survey import survey
from qsojudge_audio.core.transcripts import SpokenTransmission, Transcript
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_ingest.formats.log import LogFile
from sounds import RATE, noise


def read(air, tmp_path):
    air.write(path := tmp_path / "air.wav")
    surveyed = survey(path)
    surveyed.morse = read_morse(path, surveyed.stereo)
    return surveyed


def analysed(surveyed, log, recognised="no_phone_qsos"):
    return analyse(logbook_of([log], morse.RULES), Recordings(call_characters=3), surveyed, recognised)


@pytest.mark.parametrize(("pitch", "wpm", "by_hand"), [(430, 15, False), (600, 25, True), (790, 45, False)])
def test_pitch_speed_and_text_are_found_beside_a_stronger_neighbour(tmp_path, pitch, wpm, by_hand):
    air = morse.Air(30, seed=1)
    air.send("CQ UA9XYZ UA9XYZ TEST", (pitch + 150, 30, False), snr=16, at=air.now)
    air.send("RK3QW 5NN", (pitch, wpm, by_hand), snr=10)
    [found] = [each for each in read(air, tmp_path).morse if abs(each.pitch - pitch) < 15]
    assert "RK3QW" in found.text
    assert found.wpm == pytest.approx(wpm, rel=0.15)


@pytest.mark.parametrize(
    "sound", [np.zeros((1, 5 * RATE), np.float32), noise(20, channels=1), noise(0.2, channels=1)], ids=range(3)
)
def test_silence_and_noise_hold_no_morse(sound):
    assert list(transmissions(sound)) == []


@pytest.fixture(scope="module")
def on_air(tmp_path_factory):
    air = morse.Air(150, seed=3)
    plan = [(False, "worked"), (False, "worked"), (True, "worked"), (True, "listened"), (True, "worked")]
    qsos = [
        air.qso(serial, on_search, kind, 3520 + 2 * serial * on_search)
        for serial, (on_search, kind) in enumerate(plan, 1)
    ]
    return qsos, read(air, tmp_path_factory.mktemp("morse"))


def test_qsos_are_heard_in_place_and_one_only_listened_to_is_not(on_air):
    qsos, surveyed = on_air
    analysis = analysed(surveyed, morse.log_of(qsos))
    assert [each.finding == "heard" for each in analysis.qsos] == [True, True, True, False, True]
    assert all(
        qso.since - 1 <= found.at <= qso.until for qso, found in zip(qsos, analysis.qsos, strict=True) if found.at
    )
    assert (analysis.not_searched, analysis.qsos[2].call_came_first) == (None, True)


def test_a_qso_in_whose_place_another_station_was_worked_is_not_heard(on_air):
    qsos, surveyed = on_air
    forged = [replace(qsos[0], call=qsos[0].call[:-2] + "QJ", received="777 KP21"), *qsos[1:]]
    assert analysed(surveyed, morse.log_of(forged)).qsos[0].finding != "heard"


def test_a_log_with_both_modes_is_searched_in_both(on_air):
    qsos, surveyed = on_air
    phone = b"QSO: 3650 PH 2026-04-25 1602 RA9AZZ 006 MO05 RN9GFL 025 MO06\nEND-OF-LOG"
    log = LogFile("log", morse.log_of(qsos).data.replace(b"END-OF-LOG", phone))
    words = (
        "Роман Николай девять Григорий Фёдор Леонид",
        "ноль ноль шесть Михаил Ольга ноль пять",
        "ноль два пять Михаил Ольга ноль шесть",
    )
    said = [
        SpokenTransmission(start=160 + 4 * at, end=163 + 4 * at, channel=0, text=text) for at, text in enumerate(words)
    ]
    both, without_model = (
        analysed(surveyed, log, each)
        for each in (Transcript(recording="", model="", transmissions=said), "no_speech_model")
    )
    assert (both.qsos[0].finding, both.qsos[-1].finding) == ("heard", "heard"), both.qsos[-1]
    assert (without_model.qsos[0].finding, without_model.qsos[-1].finding) == ("heard", None)


def test_a_call_corrected_after_the_contest_shows(on_air):
    qsos, surveyed = on_air
    corrected = [replace(qsos[0], call=qsos[0].call[:-1] + "QJ"[qsos[0].call.endswith("Q")]), *qsos[1:]]
    leads = [each.call_sounds_like for each in analysed(surveyed, morse.log_of(corrected)).qsos]
    assert leads == [qsos[0].call, None, None, None, None]
