"""A real model on a short synthetic recording, in which every QSO but the one on line ABSENT takes place."""

import pytest

from commands import run, run_json
from installations import eventually, installation, organiser_of
from qsojudge_audio.core.survey import survey
from qsojudge_audio.core.transcripts import Transcript
from qsojudge_audio.core.verifying import Doubt
from qsojudge_chassis.settings import Settings
from served import Served
from sounds import MODEL, RATE, SAMPLE, SAMPLE_LOG, noise

ABSENT = 4


def assert_found(qsos):
    findings = {qso["line"]: qso["finding"] for qso in qsos}
    assert findings.pop(ABSENT) != "heard"
    assert list(findings.values()).count("heard") >= 0.8 * len(findings)


@pytest.fixture(scope="module")
def listened(tmp_path_factory):
    """What the command found, and the transcript that it kept."""
    kept = tmp_path_factory.mktemp("listened") / "kept.json"
    return run_json("audio", "vogel-2025", SAMPLE_LOG, SAMPLE, "--transcript", kept, "--model", MODEL), kept


def test_the_command_finds_the_qsos_and_uses_its_transcript_again(listened):
    found, kept = listened
    assert_found(found["qsos"])
    assert found["start"].startswith("2025-11-15T12:59")
    assert run_json("audio", "vogel-2025", SAMPLE_LOG, SAMPLE, "--transcript", kept, "--model", "none") == found


def test_a_transmission_barely_above_the_noise_is_cut_whole():
    from qsojudge_audio.speech.cutting import transmissions

    sound = noise(40, channels=1)[0]
    sound[20 * RATE : 24 * RATE] *= 1.25
    [(first, end, muted)] = transmissions(sound)
    assert (first / RATE, end / RATE, muted) == (pytest.approx(20, abs=0.5), pytest.approx(24, abs=0.5), False)


def test_without_a_model_the_command_says_so():
    done = run("audio", "vogel-2025", SAMPLE_LOG, SAMPLE, "--model", "none")
    assert (done.exit_code, "QSOs were not searched" in done.stdout) == (0, True)


def test_a_folder_that_is_no_model_is_named(tmp_path):
    done = run("audio", "vogel-2025", SAMPLE_LOG, SAMPLE, "--model", tmp_path)
    assert (done.exit_code, f"{tmp_path} cannot be loaded" in done.stderr) == (1, True)


def test_a_killed_worker_s_job_is_taken_up_again_and_a_new_log_needs_no_model(tmp_path):
    with (
        installation(tmp_path, speech_model=MODEL) as stack,
        organiser_of(stack) as organiser,
    ):
        contest = Served(organiser, "vogel-2025")
        contest.send(SAMPLE_LOG.read_bytes())
        sent = organiser.post(f"{contest.path}/entries/UA3DQX/recordings", content=SAMPLE.read_bytes())
        at = f"recordings/{sent.json()['id']}"
        eventually(lambda: (now := contest.get(at))["state"] == "transcribing" and now["progress"], 200)
        stack.kill("audio")
        stack.start("audio")
        stack.wait_until_ready()
        before = contest.get(at, wait=200)["analysis"]["qsos"]
        assert_found(before)
        queue = contest.get(f"{at}/queue")["items"]
        assert ABSENT in [each["line"] for each in queue if each["why"] == "doubtful"]
        assert [each["why"] for each in queue[-3:]] == ["sample"] * 3

        contest.send(SAMPLE_LOG.read_bytes().replace(b"CALLSIGN", b"CLUB: One more line\nCALLSIGN"))
        states = set()

        def moved():
            states.add((now := contest.get(at))["state"])
            return now["analysis"] and now["analysis"]["qsos"] == [each | {"line": each["line"] + 1} for each in before]

        eventually(moved)
        assert "transcribing" not in states


def test_the_sound_bears_out_a_call_that_is_in_it_and_no_other(listened):
    """With the text wiped, only the second pass can tell."""
    from qsojudge_audio.speech.conversion import model_folder
    from qsojudge_audio.speech.whisper import Whisper

    found, kept = listened
    clearest = max(found["qsos"], key=lambda each: each["score"])
    calls = clearest["call"], "RZ4NSE"  # the station of line ABSENT is on the air, though it is not worked
    transcript = Transcript.model_validate_json(kept.read_bytes())
    within = {
        at: each
        for at, each in enumerate(transcript.transmissions)
        if clearest["listen_from"] <= each.start <= clearest["listen_until"]
    }
    for each in within.values():
        each.text, each.weighed = "", {}
    doubts = {at: {Doubt((call,), None) for call in calls} for at in within}
    whisper = Whisper(model_folder(MODEL, Settings().model_cache))
    list(whisper.listen(SAMPLE, transcript, survey(SAMPLE), lambda: doubts))
    there, not_there = (max(each.weighed[call] for each in within.values()) for call in calls)
    assert there > 5 > not_there
