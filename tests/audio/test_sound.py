"""What needs no model."""

import io
import wave

import numpy as np
import pytest

from qsojudge_audio.core.media import BadRecording, clip, probe
from qsojudge_audio.core.survey import survey
from qsojudge_domain.rules.recordings import Recordings
from sounds import RATE, encoded, noise, voice

FORMATS = [
    ("mp3", "mp3", "mp3"),
    ("aac", "adts", "aac"),
    ("aac", "ipod", "aac"),
    ("wma", "asf", "wmav2"),
    ("wav", "wav", "pcm_s16le"),
]


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "recording.txt").write_bytes(data)
        return tmp_path / "recording.txt"

    return save


@pytest.mark.parametrize(("name", "container", "codec"), FORMATS)
def test_a_format_is_told_from_the_content_and_a_clip_is_cut_where_it_is_asked(saved, name, container, codec):
    path = saved(encoded(voice(noise(60), 1, at=41, seconds=2), container, codec))
    assert probe(path, Recordings()).model_dump() == {"format": name, "channels": 2}
    surveyed = survey(path)
    assert (surveyed.seconds, surveyed.signs) == (pytest.approx(60, abs=0.3), [])
    with wave.open(io.BytesIO(clip(path, 40, 45, channel=1))) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    assert len(samples) / RATE == pytest.approx(5, abs=0.1)
    assert np.flatnonzero(abs(samples) > 6000)[0] / RATE == pytest.approx(1.1, abs=0.2)


@pytest.mark.parametrize(
    ("data", "rules", "code"),
    [
        (b"", {}, "not_audio"),
        (b"START-OF-LOG: 3.0\n" * 500, {}, "not_audio"),
        (b"ffconcat version 1.0\nfile other.wav\n", {}, "not_audio"),
        (encoded(noise(3), "flac", "flac"), {}, "not_audio"),
        (encoded(noise(3)), {"formats": ["mp3"]}, "not_audio"),
        (encoded(noise(3))[:200], {}, "undecodable"),
        (encoded(noise(20)), {"megabytes": 1}, "too_large"),
    ],
    ids=["empty", "a log", "a playlist", "flac", "not in the rules", "cut short", "too large"],
)
def test_what_is_no_recording_is_refused(saved, data, rules, code):
    with pytest.raises(BadRecording) as refusal:
        probe(saved(data), Recordings(**rules))
    assert refusal.value.code == code


def test_an_overlap_is_both_radios_sending_and_not_one_receiving(saved):
    sound = noise(60)
    voice(voice(sound, 0, 10, 3, sending=True), 1, 10, 3)
    voice(voice(sound, 0, 30, 3, sending=True), 1, 31, 3, sending=True)
    assert [round(each.at) for each in survey(saved(encoded(sound))).overlaps] == [31]


def test_one_signal_in_both_channels_is_mono_and_no_overlap(saved):
    surveyed = survey(saved(encoded(voice(noise(30, 1), 0, 10, 3, sending=True).repeat(2, axis=0))))
    assert (surveyed.stereo, surveyed.overlaps) == (False, [])


def test_digital_silence_and_broken_frames_are_signs_of_editing(saved):
    sound = noise(60)
    sound[:, 15 * RATE : 18 * RATE] = 0
    data = bytearray(encoded(sound, "mp3", "mp3"))
    data[len(data) * 2 // 3 : len(data) * 2 // 3 + 2000] = bytes(range(250)) * 8
    signs = survey(saved(data)).signs
    assert [(each.kind, each.at) for each in signs] == [
        ("digital_silence", pytest.approx(15, abs=1)),
        ("broken_frames", pytest.approx(40, abs=2)),
    ]


def test_a_monitor_in_both_channels_leaves_two_radios_stereo(saved):
    assert survey(saved(encoded(voice(voice(noise(30), 0, 5, 15), 1, 5, 15)))).stereo
