"""compose.yaml, without containers: its own commands and settings, started as local processes."""

import os
import re
import secrets
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml

from installations import DATABASE_URL, eventually, free_ports, own_namespace, running
from rush import Rush
from served import bearer

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
REQUIRED = set(re.findall(r"\$\{(\w+):\?", COMPOSE))


def test_it_follows_the_compose_schema():
    command = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "vendor.compose-spec",
        ROOT / "compose.yaml",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_only_the_gateway_is_published_and_no_secret_has_a_default():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["gateway"]
    assert all("healthcheck" in service for service in SERVICES.values())
    assert not re.search(r"\$\{\w*(TOKEN|PASSWORD):-[^}]", COMPOSE)
    assert set(re.findall(r"^(\w+)=$", (ROOT / "deploy" / "example.env").read_text(), re.MULTILINE)) == REQUIRED


@pytest.mark.skipif(not DATABASE_URL, reason="needs QSOJUDGE_TEST_DATABASE_URL in place of the PostgreSQL container")
def test_its_commands_and_settings_make_a_working_installation(tmp_path):
    given = {name: f"1{secrets.token_hex(24)}" for name in REQUIRED}
    *ports, monitor = free_ports(len(SERVICES) + 1)
    port_of = dict(zip(SERVICES, ports, strict=True))

    def local(text, name):
        """Variables are filled in, and a container's addresses and paths become this machine's."""
        text = re.sub(r"\$\{(\w+):[-?]([^}]*)\}", lambda found: given.get(found[1], found[2]), text)
        text = re.sub(r"^postgresql://qsojudge:\w+@postgres:5432/qsojudge$", lambda _: DATABASE_URL, text)
        text = re.sub(r"(?<=[/@])([a-z]+):(8000|4222)", lambda found: f"127.0.0.1:{port_of[found[1]]}", text)
        text = re.sub(r"(^|(?<=:))(8000|4222)\b", str(port_of[name]), text).replace(":8222", f":{monitor}")
        text = text.replace("0.0.0.0", "127.0.0.1").replace("/etc/nats", str(tmp_path))
        return re.sub(r'(^|(?<="))/data', str(tmp_path / name), text)

    (tmp_path / "nats.conf").write_text(local((ROOT / "deploy" / "nats.conf").read_text(), "nats"))
    started = {name: service for name, service in SERVICES.items() if name != "postgres"}
    with own_namespace(nats_url=None) as settings, ExitStack() as held:
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        shared = {"PATH": path, "QSOJUDGE_NAMESPACE": settings["namespace"]}
        for name, service in started.items():
            environment = shared | {key: local(value, name) for key, value in service["environment"].items()}
            held.enter_context(running([local(each, name) for each in service["command"]], env=environment))
        for name, service in started.items():
            check = [local(each, name) for each in service["healthcheck"]["test"][1:]]
            eventually(lambda check=check: subprocess.run(check, env=shared, capture_output=True).returncode == 0)
        url, headers = f"http://127.0.0.1:{port_of['gateway']}", bearer(given["QSOJUDGE_ADMIN_TOKEN"])
        rush = Rush(
            held.enter_context(httpx.Client(base_url=url, headers=headers, timeout=150, trust_env=False)), logs=6
        )
        rush.run(lambda: None)
        rush.assert_nothing_was_lost()
