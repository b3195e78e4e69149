"""Brokers that lose things, fill their disk or are set up wrongly. Each is the test's own."""

import json
import resource
import shutil
import socket
import sys

import httpx
import psutil
import pytest

from commands import run_apart, serving
from installations import eventually, free_ports, installation, organiser_of, running
from qsojudge import broker
from qsojudge.launcher import nats_server
from rush import Rush
from served import bearer

WHEEL = broker._in_the_wheel()
OWN = {"nats_url": None, "database_url": None, "namespace": "own"}


def logs_in_the_trail(contest):
    return contest.get("audit", type="entry.changed")["total"]


def settled(stack, service):
    """Whether all its events have reached the broker."""
    asked = {"x-qsojudge-secret": stack.settings.internal_token}
    backlog = httpx.get(
        f"http://127.0.0.1:{stack.ports[service]}/internal/backlog", headers=asked, trust_env=False
    ).json()
    return not (backlog["outbox_events"] or backlog["waiting_jobs"])


@pytest.mark.skipif(broker.find_broker().from_wheel, reason="needs the system's nats-server beside the wheel's")
def test_with_a_broker_of_another_version_nothing_that_was_on_its_way_is_lost(tmp_path):
    with installation(tmp_path, **OWN, nats_server=WHEEL) as stack, organiser_of(stack) as organiser:
        rush = Rush(organiser, logs=6)
        stack.kill("crosscheck")
        rush.run(lambda: None)
        eventually(lambda: settled(stack, "ingest"))
    with installation(tmp_path, **OWN) as stack, organiser_of(stack) as rush.contest.http:
        assert stack.settings.former_broker_store.is_dir()
        rush.assert_nothing_was_lost()
        assert logs_in_the_trail(rush.contest) == 6
        rush.contest.http.delete(rush.contest.path, params={"confirm": rush.contest.id}).raise_for_status()
        assert not stack.settings.former_broker_store.exists(), "it may hold personal data"


def test_what_a_broker_acknowledged_and_never_wrote_is_sent_again(tmp_path):
    with installation(tmp_path, **OWN) as stack, organiser_of(stack) as organiser:
        rush = Rush(organiser, logs=6)
        rush.contest.get("results", wait=60)
        stack.kill("crosscheck")
        shutil.copytree(tmp_path / "broker", tmp_path / "on-disk")
        rush.run(lambda: None)
        eventually(lambda: logs_in_the_trail(rush.contest) == 6 and settled(stack, "ingest"))
        stack.kill("broker")
        shutil.rmtree(tmp_path / "broker")
        (tmp_path / "on-disk").rename(tmp_path / "broker")
        stack.start("broker")
        stack.start("crosscheck")
        rush.assert_nothing_was_lost()
        assert logs_in_the_trail(rush.contest) == 6


@pytest.mark.skipif(sys.platform != "linux", reason="limits the files of the process that writes them")
def test_a_broker_whose_disk_was_full_is_noticed_everywhere_and_recovers_by_itself(tmp_path):
    settings = {"QSOJUDGE_NATS_SERVER": str(WHEEL), "QSOJUDGE_ADMIN_TOKEN": "secret"}
    with (
        serving("serve", "--port", 0, "--data", tmp_path, **settings) as serve,
        httpx.Client(
            base_url=serve.url,
            headers=bearer("secret"),
            cookies={"qj_organiser": "secret"},
            timeout=200,
            trust_env=False,
        ) as organiser,
    ):
        rush = Rush(organiser, logs=6)
        rush.contest.get("results", wait=60)
        (server,) = [each for each in psutil.Process(serve.pid).children() if "--config" in each.cmdline()]
        usual = resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        rush.run(lambda: None)
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, usual)

        health = eventually(lambda: (answer := organiser.get("/healthz")).status_code == 503 and answer.json())
        assert [each["kind"] for each in health["services"]["ingest"]["faults"]] == ["broker_stuck"]
        assert "Освободите место на диске" in organiser.get(f"/contests/{rush.contest.id}/desk?lang=ru").text
        assert '"fault": "broker_stuck"' in (tmp_path / "logs" / "ingest.log").read_text()
        rush.assert_nothing_was_lost()
        eventually(lambda: organiser.get("/healthz").is_success)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.parametrize(
    ("options", "fault", "said"),
    [
        (["-js", "--auth", "right"], "broker_token", "refuses the token"),
        (["--auth", "wrong"], "no_jetstream", "has no JetStream"),
    ],
)
def test_an_outside_broker_that_is_set_up_wrongly_is_named_at_once(tmp_path, options, fault, said):
    [port] = free_ports(1)
    settings = {
        "QSOJUDGE_NATS_URL": f"nats://wrong@127.0.0.1:{port}",
        "QSOJUDGE_SPEECH_MODEL": "none",
        "QSOJUDGE_DATA": str(tmp_path),
    }
    with running(
        [nats_server(), "-a", "127.0.0.1", "-p", port, *options, *["-sd", tmp_path / "store"] * ("-js" in options)]
    ):
        eventually(lambda: is_listening(port))
        for done in (run_apart("serve", "--port", 0, **settings), run_apart("doctor", **settings)):
            assert (done.returncode, said in done.text) == (1, True), done.text
    logged = [json.loads(line) for log in (tmp_path / "logs").glob("*.log") for line in log.read_text().splitlines()]
    assert fault in [each.get("fault") for each in logged if each["level"] == "ERROR"]
