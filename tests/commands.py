"""The command line, run in this process."""

import json

from typer.testing import CliRunner

from qsojudge.cli import app


def run(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def run_json(*arguments):
    return json.loads(run(*arguments, "--json").stdout_bytes)
