"""A real model on a short synthetic recording, in which every QSO but the one on line ABSENT takes place."""

from commands import run, run_json
from installations import eventually, installation, organiser_of
from served import Served
from sounds import MODEL, SAMPLE, SAMPLE_LOG

ABSENT = 4


def assert_found(qsos):
    findings = {qso["line"]: qso["finding"] for qso in qsos}
    assert findings.pop(ABSENT) != "heard"
    assert list(findings.values()).count("heard") >= 0.8 * len(findings)


def test_the_command_finds_the_qsos_and_uses_its_transcript_again(tmp_path):
    command = ["audio", "vogel-2025", SAMPLE_LOG, SAMPLE, "--transcript", tmp_path / "kept.json"]
    found = run_json(*command, "--model", MODEL)
    assert_found(found["qsos"])
    assert found["start"].startswith("2025-11-15T12:59")
    assert run_json(*command, "--model", "none") == found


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
