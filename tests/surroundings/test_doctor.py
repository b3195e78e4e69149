import json
import shutil
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

from commands import run, run_apart
from mail_servers import ADDRESS, PASSWORD, mail_servers


@pytest.fixture
def faults(tmp_path, monkeypatch):
    def examine(data=tmp_path, **settings):
        for name, value in ({"speech_model": "none"} | settings).items():
            monkeypatch.setenv(f"QSOJUDGE_{name.upper()}", str(value))
        done = run("doctor", "--json", "--data", data)
        found = {each["check"]: each["message"] for each in json.loads(done.stdout_bytes) if each["state"] == "fault"}
        assert done.exit_code == bool(found)
        return found

    return examine


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_a_sound_machine_has_no_fault_and_is_left_as_it_was(faults, tmp_path):
    assert (faults(tmp_path / "new"), list(tmp_path.iterdir())) == ({}, [])


def test_each_fault_is_found_beside_the_others_and_has_its_cure(faults, tmp_path, closed_port, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=5e6))
    (tmp_path / "file").touch()
    found = faults(
        tmp_path / "file" / "data",
        nats_url=f"nats://127.0.0.1:{closed_port}",
        database_url=f"postgresql://judge:hush@127.0.0.1:{closed_port}/judge",
        speech_model=tmp_path,
    )
    cures = {
        "disk": "Free some",
        "data": "--data",
        "broker": "_NATS_URL",
        "database": "_DATABASE_URL",
        "model": "_SPEECH_MODEL",
    }
    assert {check: cures[check] in said for check, said in found.items()} == dict.fromkeys(cures, True)
    assert "hush" not in str(found)


def test_a_damaged_database_is_named(faults, tmp_path):
    (tmp_path / "scoring.db").write_bytes(b"no database" * 100)
    assert "scoring.db" in faults()["database"]


def test_the_mail_server_is_signed_in_to_and_sent_nothing(faults):
    with mail_servers() as servers:
        smtp = {
            "smtp_host": "127.0.0.1",
            "smtp_port": servers.smtp["plain"],
            "smtp_security": "plain",
            "mail_from": ADDRESS,
        }
        smtp["public_url"] = "https://judges.example"
        assert faults(**smtp, smtp_password=PASSWORD) == {}
        assert "password" in faults(**smtp, smtp_password="wrong")["mail"]
        assert servers.sent == []


@pytest.mark.parametrize("url", ["nonsense", "postgresql://judge@127.0.0.1:port/judge"])
def test_a_url_that_is_none_ends_in_no_traceback(tmp_path, url):
    for arguments in (["doctor"], ["backup", tmp_path / "copy.zip"]):
        done = run_apart(*arguments, "--data", tmp_path, QSOJUDGE_DATABASE_URL=url, QSOJUDGE_SPEECH_MODEL="none")
        assert (bool(done.returncode), "QSOJUDGE_DATABASE_URL" in done.text) == (True, True)


@pytest.mark.parametrize("arguments", [["simulate", "ural-2026", "--out", "logs"], ["doctor", "--data", "."]])
def test_a_processor_without_avx2_is_told_the_cure(tmp_path, arguments):
    """Polars' own check is shown another processor, before its library is loaded."""
    script = """
import importlib.util, pathlib, sys
path = pathlib.Path(importlib.util.find_spec("polars").origin).with_name("_cpu_check.py")
spec = importlib.util.spec_from_file_location("polars._cpu_check", path)
check = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(check)
flags = check._read_cpu_flags() | {"avx2": False}
check._read_cpu_flags = lambda: flags
from qsojudge.cli import main
main()
"""
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments],
        cwd=tmp_path,
        env={"QSOJUDGE_SPEECH_MODEL": "none"},
        capture_output=True,
        text=True,
    )
    said = done.stdout + done.stderr
    assert (done.returncode > 0, "polars[rtcompat]" in said, "Traceback" in said) == (True, True, False)
