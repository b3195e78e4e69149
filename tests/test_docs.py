"""The examples on the integrators' pages, run as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from contests import bundled
from qsojudge.client import Client
from qsojudge.simulator import simulate
from qsojudge_chassis.settings import Settings
from served import start_of_a_contest

ROOT = Path(__file__).parents[1]


def examples(*pages):
    for page in pages:
        blocks = re.findall(r"```(sh|python)\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
        assert blocks
        yield from (pytest.param(*block, id=f"{page}-{number}") for number, block in enumerate(blocks))


@pytest.fixture(scope="module")
def surroundings(stack):
    rules = bundled("ural-2026")
    files = simulate(rules, logs=6, qsos=10, fault_rate=0).files
    with Client(stack.url, stack.admin_token) as client:
        client.create_contest("demo", template="ural-2026")
        for file in files:
            client.upload("demo", file.data, received_at=rules.end)
        client.close_intake("demo")
        client.create_contest("demo-open", template="ural-2026", start=start_of_a_contest())
        client.results("demo", wait=60)
        token = client.issue_token("demo", "dashboard", "Docs")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return files[0].data, os.environ | {"URL": stack.url, "TOKEN": token, "PATH": path, "no_proxy": "127.0.0.1"}


@pytest.mark.parametrize(("language", "code"), list(examples("loggers.md", "dashboards.md", "ci.md")))
def test_the_example_runs(language, code, surroundings, tmp_path):
    log, environment = surroundings
    (tmp_path / "my.log").write_bytes(log)
    (tmp_path / "test_example.py").write_text(code)
    runner = ["-m", "pytest", "-q"] if "def test_" in code else []
    command = ["sh", "-ec", code] if language == "sh" else [sys.executable, *runner, "test_example.py"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def test_every_link_between_pages_leads_to_a_file():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_the_operations_page_names_every_setting():
    page = (ROOT / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in page] == []
