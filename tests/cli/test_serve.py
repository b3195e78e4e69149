import signal
import socket

import httpx
import psutil
import pytest

from commands import run_apart, serving
from installations import eventually
from served import bearer


def alive(processes):
    return [each for each in processes if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]


def named(name, processes):
    return next(each for each in processes if name in each.cmdline())


def test_serve_prints_its_address_restarts_what_dies_and_leaves_nothing_behind(tmp_path):
    with serving("serve", "--port", 0, "--data", tmp_path) as serve:
        token, parent = serve.said.splitlines()[1].split()[-1], psutil.Process(serve.pid)
        assert httpx.get(f"{serve.url}/v1/contests", headers=bearer(token), trust_env=False).json() == []
        assert "in use by another" in run_apart("serve", "--port", 0, "--data", tmp_path).text

        first = set(parent.children())
        named("scoring", first).kill()
        eventually(lambda: set(parent.children()) - first)
        eventually(lambda: httpx.get(f"{serve.url}/healthz", trust_env=False, timeout=30).is_success)
        started = first | set(parent.children())
        serve.send_signal(signal.SIGINT)
        assert serve.wait(30) == 0
    assert alive(started) == []
    assert list(tmp_path.glob("*.db-wal")) == [], "each service has closed its database"
    assert "Server Exiting" in (tmp_path / "logs" / "broker.out").read_text()


def test_no_child_outlives_a_killed_serve_not_even_one_that_hangs(tmp_path):
    with serving("serve", "--port", 0, "--data", tmp_path) as serve:
        children = psutil.Process(serve.pid).children(recursive=True)
        named("audio", children).suspend()
        serve.kill()
        eventually(lambda: not alive(children), 30)
    assert len(children) == 7


def test_a_broker_that_outlived_its_watchdog_too_is_ended_by_the_next_start(tmp_path):
    with serving("serve", "--port", 0, "--data", tmp_path) as serve:
        children = psutil.Process(serve.pid).children()
        named("qsojudge.watchdog", children).kill()
        serve.kill()
    eventually(lambda: alive(children) == [named("--config", alive(children))])
    with serving("serve", "--port", 0, "--data", tmp_path):
        assert alive(children) == []


def test_serve_says_when_its_port_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run_apart("serve", "--port", taken.getsockname()[1], "--data", tmp_path)
    assert (done.returncode, "Try another --port" in done.text) == (1, True)


@pytest.mark.parametrize(("file", "said"), [("ingest.db", "qsojudge restore"), ("logs", "as the data folder")])
def test_serve_says_what_is_wrong_in_its_folder(tmp_path, file, said):
    (tmp_path / file).write_bytes(b"no database" * 100)
    done = run_apart("serve", "--port", 0, "--data", tmp_path)
    assert (done.returncode, said in done.text) == (1, True)
