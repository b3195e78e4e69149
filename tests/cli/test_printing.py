"""Nothing is lost because of where the output goes."""

import os
import subprocess

import pytest

from commands import command, run, run_apart
from logs import ERMAK


@pytest.fixture
def log(tmp_path):
    (path := tmp_path / "отчёт 日.log").write_text(ERMAK, encoding="utf-8")
    return path


@pytest.mark.parametrize(("encoding", "said"), [("cp1251", "записаны"), ("cp1252", "results.json")])
def test_output_in_a_code_page_never_fails(log, tmp_path, encoding, said):
    done = run_apart(
        "judge", "ural-2026", log, "--out", tmp_path / "итоги 日", "--lang", "ru", PYTHONIOENCODING=encoding
    )
    assert (done.returncode, said in done.stdout.decode(encoding)) == (0, True)
    assert (tmp_path / "итоги 日" / "protocol.pdf").exists()


def test_the_files_are_written_though_nobody_reads_the_output(log, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        command("judge", "ural-2026", log, "--out", tmp_path / "out"), stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (b"Traceback" in done.stderr, (tmp_path / "out" / "protocol.xlsx").exists()) == (False, True)


def test_no_call_gives_a_report_the_name_of_a_device(tmp_path):
    for call in ("COM1", "LPT1/P", "COM1A"):
        (tmp_path / f"{len(call)}.log").write_text(ERMAK.replace("UA9AAA", call), encoding="utf-8")
    run("judge", "ural-2026", tmp_path, "--out", tmp_path / "out")
    assert {"COM1_.txt", "COM1A.txt"} < {each.name for each in (tmp_path / "out" / "reports").iterdir()}
