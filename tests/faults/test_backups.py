import io
import json
import time
import zipfile
from contextlib import suppress

import pytest

from commands import run
from installations import eventually, installation, organiser_of, own_namespace
from qsojudge.launcher import Stack
from qsojudge.verifying import verify
from rush import Rush
from stored import FIXTURES, answers, fill

VERSIONS = sorted(each.name for each in FIXTURES.iterdir())


def command(monkeypatch, settings, *arguments):
    with monkeypatch.context() as patched:
        for name, value in settings.items():
            patched.setenv(f"QSOJUDGE_{name.upper()}", value or "")
        return run(*arguments)


def holds(kept, now):
    """A later version may add fields, and change none."""
    if isinstance(kept, dict):
        return isinstance(now, dict) and all(key in now and holds(value, now[key]) for key, value in kept.items())
    if isinstance(kept, list):
        return isinstance(now, list) and len(kept) == len(now) and all(map(holds, kept, now))
    return kept == now


def assert_whole(stack, version):
    kept = json.loads((FIXTURES / version / "answers.json").read_text())
    with organiser_of(stack) as organiser:
        organiser.post(f"{kept['about']['path']}/rejudge").raise_for_status()

        def changed():
            now = answers(organiser, kept["about"])
            return [route for route, answer in kept["answers"].items() if not holds(answer, now[route])]

        # A later version analyses the recording again, once the run has brought its log.
        organiser.get(f"{kept['about']['path']}/results?wait=60").raise_for_status()
        time.sleep(2)
        organiser.get(f"{kept['about']['path']}/recordings/1?wait=60").raise_for_status()
        with suppress(AssertionError):
            eventually(lambda: not changed(), 30)
        assert changed() == []
        assert verify(io.BytesIO(organiser.get(f"{kept['about']['path']}/editions/1/archive").content)).verified


def test_a_backup_taken_in_the_middle_of_uploads_brings_everything_back(tmp_path, monkeypatch):
    backup = tmp_path / "backup.zip"
    with (
        own_namespace() as settings,
        Stack(tmp_path / "old", settings=settings) as stack,
        organiser_of(stack) as organiser,
    ):
        about, rush = fill(organiser), Rush(organiser)
        before, token, safe = answers(organiser, about), stack.admin_token, []

        def back_up():
            safe.extend(rush.acknowledged)
            assert command(monkeypatch, settings, "backup", backup, "--data", stack.data).exit_code == 0

        rush.run(back_up)

    with own_namespace() as settings:
        restore = ("restore", backup, "--data", tmp_path / "new")
        assert command(monkeypatch, settings, *restore).exit_code == 0
        assert "nothing is overwritten" in command(monkeypatch, settings, *restore).stderr
        with Stack(tmp_path / "new", settings=settings) as stack, organiser_of(stack) as rush.contest.http:
            assert (answers(rush.contest.http, about), stack.admin_token) == (before, token)
            restored = rush.contest.get("submissions")["items"]
            assert set(safe) <= {each["sha256"] for each in restored}
            assert len(rush.contest.get("results", wait=60)["entries"]) == len(restored)
            rush.acknowledged.clear()
            rush.run(lambda: None)
            rush.assert_nothing_was_lost()


def test_a_damaged_backup_is_refused_and_restores_nothing(tmp_path):
    with (
        zipfile.ZipFile(FIXTURES / VERSIONS[0] / "backup.zip") as whole,
        zipfile.ZipFile(tmp_path / "bad.zip", "w") as damaged,
    ):
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name)[: 4096 if name == "ingest.db" else None])
    refused = run("restore", tmp_path / "bad.zip", "--data", tmp_path / "data")
    assert (refused.exit_code, "ingest.db is not as the manifest lists it" in refused.stderr) == (1, True)
    assert [each.name for each in (tmp_path / "data").iterdir()] == ["lock"]


@pytest.mark.parametrize("version", VERSIONS)
def test_the_data_folder_of_each_version_opens_whole(tmp_path, version):
    with zipfile.ZipFile(FIXTURES / version / "data.zip") as archive:
        archive.extractall(tmp_path)
    with installation(tmp_path, database_url=None, nats_url=None, namespace="qsojudge") as stack:
        assert_whole(stack, version)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_backup_of_each_version_is_restored_whole(tmp_path, monkeypatch, version):
    with own_namespace() as settings:
        assert (
            command(monkeypatch, settings, "restore", FIXTURES / version / "backup.zip", "--data", tmp_path).exit_code
            == 0
        )
        with Stack(tmp_path, settings=settings) as stack:
            assert_whole(stack, version)


@pytest.mark.parametrize("archive", sorted(FIXTURES.glob("*/archive.zip")), ids=lambda each: each.parent.name)
def test_the_archive_of_each_version_verifies_with_no_server(archive):
    [edition] = json.loads(archive.with_name("answers.json").read_text())["answers"]["editions"]
    assert run("verify", archive, "--fingerprint", edition["fingerprint"]).exit_code == 0
    assert run("verify", archive, "--fingerprint", "0" * 64).exit_code == 1
