"""The project as a judge gets it on Windows: a download, and start.cmd. `make test-windows` runs this under Wine."""

import json
import os
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil
import pytest

from commands import run_json
from contests import bundled
from installations import eventually
from logs import ERMAK
from qsojudge.simulator import simulate
from served import bearer, pdf_text
from stored import answers, fill

MACHINE = os.environ.get("QSOJUDGE_TEST_WINDOWS")
pytestmark = pytest.mark.skipif(not MACHINE, reason="`make test-windows` sets the machine up")

PREFIX = Path(MACHINE or "") / "prefix"
HOME = PREFIX / "drive_c" / "Судья Иванов"
PROJECT = HOME / "QSO Judge"
WINE = os.environ | {
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "ucrtbase=n,b",  # Wine's own lacks functions that NumPy calls
    "WINEPATH": r"C:\python;C:\python\Library\bin",
    "BROWSER": "cmd /c echo %s",
    "LC_ALL": "C.UTF-8",
}
PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
START = ["cmd", "/c", r".\start.cmd"]
QSOJUDGE = [PROJECT / ".venv-windows" / "Scripts" / "python.exe", "-P", "-m", "qsojudge"]


def run(*command, cwd=HOME, status=0, **environment):
    done = subprocess.run(["wine", *map(str, command)], cwd=cwd, env=WINE | environment, timeout=900, **PIPES)
    assert (done.returncode, b"Traceback" in done.stdout) == (status, False), done.stdout.decode(errors="replace")[
        -3000:
    ]
    return done.stdout


def programs(*words):
    """The Python and NATS processes of this Wine whose command has the words."""
    found = []
    for each in psutil.process_iter(["name", "cmdline", "environ", "status"]):
        is_ours = (each.info["environ"] or {}).get("WINEPREFIX") == str(PREFIX) and each.info[
            "status"
        ] != psutil.STATUS_ZOMBIE
        line = " ".join(each.info["cmdline"] or ())
        found += [each] * bool(
            is_ours and re.search(r"python(\.exe)?\b|nats-server", line) and all(word in line for word in words)
        )
    return found


@contextmanager
def started(*command, cwd=HOME):
    with subprocess.Popen(["wine", *map(str, command)], cwd=cwd, env=WINE, **PIPES) as process:
        try:
            process.said = ""
            while "Ctrl-C" not in process.said:
                line = process.stdout.readline()
                assert line, process.said
                process.said += line.decode()
            process.url = re.search(r"http://[0-9.:]+", process.said)[0]
            yield process
        finally:
            for each in programs():
                each.kill()
            process.kill()


def organiser_at(process, data):
    token = (HOME / data / "admin-token").read_text().strip()
    return httpx.Client(base_url=process.url, headers=bearer(token), timeout=200, trust_env=False)


def the_one_that_serves(command):
    """The environment's python.exe only starts the real one."""
    (found,) = [
        each
        for each in programs(command)
        if "--until" not in " ".join(each.cmdline())
        and "/drive_c/python/python.exe" in Path(f"/proc/{each.pid}/maps").read_text()
    ]
    return found


@pytest.fixture(scope="module", autouse=True)
def download():
    root = Path(__file__).parents[2]
    for folder in (HOME, *PREFIX.glob("drive_c/users/*/AppData/Local/qsojudge")):
        shutil.rmtree(folder, ignore_errors=True)
    for name in subprocess.check_output(["git", "ls-files"], cwd=root, text=True).splitlines():
        (PROJECT / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(root / name, PROJECT / name)
    simulate(bundled("ural-2026"), logs=12, qsos=30, fault_rate=0.2).write(HOME / "contest")
    subprocess.run(["wineserver", "--persistent"], env=WINE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    subprocess.run(
        ["wine", "wineboot"], env=WINE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )  # or Wine's services inherit a pipe
    assert b"Installing" in run(*START, "--version", cwd=PROJECT)
    yield
    subprocess.run(["wineserver", "--kill"], env=WINE)


def test_start_cmd_opens_the_site_signed_in_and_a_second_one_finds_it():
    with started(*START, cwd=PROJECT) as first:
        assert "Installing" not in first.said
        assert r"AppData\Local\qsojudge" in first.said
        link = re.search(r"http://\S+/once/\S+", run(*START, cwd=PROJECT).decode())[0]
        with httpx.Client(base_url=first.url, follow_redirects=True, trust_env=False) as browser:
            assert 'href="/new"' in browser.get(link).text
            assert "javascript" in browser.get("/static/desk.js").headers["content-type"]
        assert f"It runs at {first.url}".encode() in run(*START, "doctor", cwd=PROJECT)


def test_the_command_line_gives_what_it_gives_on_linux():
    assert json.loads(run(*QSOJUDGE, "judge", "ural-2026", "contest/logs", "--json")) == run_json(
        "judge", "ural-2026", HOME / "contest" / "logs"
    )
    (HOME / "contest" / "logs" / "device.log").write_text(ERMAK.replace("UA9AAA", "COM1"), encoding="utf-8")
    assert "записаны" in run(*QSOJUDGE, "judge", "ural-2026", "contest/logs", "--out", "итоги", "--lang", "ru").decode()
    assert {"COM1_.txt", "protocol.pdf", "diplomas.pdf"} < {each.name for each in (HOME / "итоги").rglob("*")}
    assert "Позывной".encode("cp1251") in run(
        *QSOJUDGE, "validate", r"contest\logs\*.log", "--lang", "ru", PYTHONIOENCODING="cp1251"
    )
    run(*QSOJUDGE, "simulate", "vogel-2025", "--logs", 6, "--out", "other")
    run(*QSOJUDGE, "rules", "check", "ural-2026")
    sample = PROJECT.relative_to(HOME) / "qsojudge" / "samples" / "UA3DQX"
    assert b"start.cmd speech" in run(
        *QSOJUDGE, "audio", "vogel-2025", sample.with_suffix(".log"), sample.with_suffix(".mp3")
    )


def test_a_contest_goes_to_its_protocol_and_outlives_a_stop_a_kill_and_a_restore():
    def serve(data):
        return started(*QSOJUDGE, "serve", "--port", 0, "--data", data)

    with serve("данные") as first, organiser_at(first, "данные") as organiser:
        about = fill(organiser)
        kept = answers(organiser, about)
        assert about["call"] in pdf_text(organiser.get(f"{about['path']}/protocol", params={"lang": "ru"}))
        (HOME / "archive.zip").write_bytes(organiser.get(f"{about['path']}/editions/1/archive").content)
        run(*QSOJUDGE, "verify", "archive.zip")
        run(*QSOJUDGE, "backup", "копия.zip", "--data", "данные")
        assert b"in use by another" in run(*QSOJUDGE, "serve", "--port", 0, "--data", "данные", status=1)
        the_one_that_serves("serve").send_signal(signal.SIGINT)  # Wine makes it Ctrl-C
        assert (first.stdout.readline().strip(), first.wait(60), programs()) == (b"Stopped.", 0, [])
        assert list((HOME / "данные").glob("*.db-wal")) == [], "each service has closed its database"

    with serve("данные") as second, organiser_at(second, "данные") as organiser:
        assert answers(organiser, about) == kept
        organiser.post("/v1/contests", json={"id": "aux", "template": "ural-2026"}).raise_for_status()
        log = next((HOME / "contest" / "logs").glob("[RU]*")).relative_to(HOME)
        token = organiser.headers["authorization"].split()[1]
        run(*QSOJUDGE, "submit", "aux", log, "--url", second.url, "--token", token, "--received-at", "2026-04-26T00:00")
        the_one_that_serves("serve").kill()
        eventually(lambda: not programs(), 30)

    with serve("данные") as third, organiser_at(third, "данные") as organiser:
        assert len(organiser.get("/v1/contests/aux/results?wait=100").json()["entries"]) == 1

    run(*QSOJUDGE, "restore", "копия.zip", "--data", "restored")
    with serve("restored") as fourth, organiser_at(fourth, "restored") as organiser:
        assert answers(organiser, about) == kept
