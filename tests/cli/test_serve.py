import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from installations import eventually


def children(pid):
    return {int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()}


def alive(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="looks at processes through /proc")
def test_serve_prints_its_address_restarts_what_dies_and_leaves_nothing_behind(tmp_path):
    command = [sys.executable, "-m", "qsojudge", "serve", "--port", "0", "--data", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as serve:
        try:
            url = re.search(r"http://\S+", serve.stdout.readline())[0]
            token = serve.stdout.readline().split()[-1]
            assert (
                httpx.get(f"{url}/v1/contests", headers={"Authorization": f"Bearer {token}"}, trust_env=False).json()
                == []
            )
            assert "in use by another" in subprocess.run(command, capture_output=True, text=True, timeout=60).stderr

            first = children(serve.pid)
            (scoring,) = [pid for pid in first if b"scoring" in Path(f"/proc/{pid}/cmdline").read_bytes()]
            os.kill(scoring, signal.SIGKILL)
            eventually(lambda: children(serve.pid) - first)
            eventually(lambda: httpx.get(f"{url}/healthz", trust_env=False, timeout=30).is_success)
            started = first | children(serve.pid)
        finally:
            serve.send_signal(signal.SIGINT)
        assert serve.wait(30) == 0
    assert not any(map(alive, started))


def test_serve_says_when_its_port_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [sys.executable, "-m", "qsojudge", "serve", "--port", str(taken.getsockname()[1]), "--data", tmp_path]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "Try another --port" in done.stderr
