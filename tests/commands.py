"""The command line, run in this process or apart."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager

from typer.testing import CliRunner

from qsojudge.cli import app


def run(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def run_json(*arguments):
    return json.loads(run(*arguments, "--json").stdout_bytes)


def command(*arguments):
    """For a process of its own."""
    return [sys.executable, "-m", "qsojudge", *map(str, arguments)]


def run_apart(*arguments, **environment):
    done = subprocess.run(command(*arguments), env=os.environ | environment, capture_output=True, timeout=200)
    done.text = (done.stdout + done.stderr).decode(errors="replace")
    assert "Traceback" not in done.text, done.text
    return done


@contextmanager
def serving(*arguments, until="Ctrl-C", **environment):
    """A command that runs until it is stopped; `said` is its output so far, and `url` the first address in that."""
    env = os.environ | {"QSOJUDGE_SPEECH_MODEL": "none"} | environment
    with subprocess.Popen(command(*arguments), env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            process.said = ""
            while until not in process.said:
                line = process.stdout.readline()
                assert line, process.said
                process.said += line
            process.url = re.search(r"http://[0-9.:]+", process.said)[0]
            yield process
        finally:
            process.terminate()
