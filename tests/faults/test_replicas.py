"""Two replicas of everything, on a JetStream cluster of three, with recordings in an S3 store."""

import json
import shutil
import sys
from contextlib import ExitStack

import httpx
import pytest

from installations import eventually, free_ports, installation, organiser_of, running
from qsojudge.launcher import nats_server
from rush import Rush
from sounds import encoded, noise


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, ports = tmp_path_factory.mktemp("cluster"), free_ports(9)
    clients, peers, monitors = ports[:3], ports[3:6], ports[6:]
    routes = ",".join(f"nats://127.0.0.1:{port}" for port in peers)
    with ExitStack() as held:
        nodes = {}
        for number, name in enumerate("abc"):
            options = f"-js -n {name} -a 127.0.0.1 -p {clients[number]} -m {monitors[number]} --cluster_name test"
            options += f" --cluster nats://127.0.0.1:{peers[number]} --routes {routes}"
            nodes[name] = held.enter_context(running([nats_server(), *options.split(), "-sd", folder / name]))
        yield ",".join(f"nats://127.0.0.1:{port}" for port in clients), nodes, monitors[0]


@pytest.fixture(scope="module")
def s3():
    """moto stands in for the store."""
    [port] = free_ports(1)
    with running([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]):
        with httpx.Client(transport=httpx.HTTPTransport(retries=8), trust_env=False, timeout=60) as http:
            http.put(f"http://127.0.0.1:{port}/qsojudge").raise_for_status()
        yield {"s3_url": f"http://127.0.0.1:{port}", "s3_access_key": "test", "s3_secret_key": "test"}


@pytest.fixture(scope="module")
def stack(tmp_path_factory, cluster, s3):
    with installation(
        tmp_path_factory.mktemp("replicas"), replicas=2, nats_url=cluster[0], nats_replicas=3, **s3
    ) as both:
        yield both


def work_done(stack, name):
    lines = (stack.data / "logs" / f"{name}.log").read_text().splitlines()
    return [(each["contest"], each["revision"]) for each in map(json.loads, lines) if each["message"] == "Work done"]


def test_replicas_share_the_work_and_judge_nothing_twice(stack):
    with organiser_of(stack) as first, organiser_of(stack, stack.ports["gateway-2"]) as second:
        rushes = [Rush(client, logs=12) for client in (first, second)]
        for rush in rushes:
            rush.run(lambda: None)
            rush.assert_nothing_was_lost()
        for service in ("ingest", "crosscheck", "scoring"):

            def both_have_worked(service=service):
                rushes[0].contest.post("rejudge")
                rushes[0].contest.get("results", wait=60)
                return work_done(stack, service) and work_done(stack, f"{service}-2")

            eventually(both_have_worked)
            done = work_done(stack, service) + work_done(stack, f"{service}-2")
            assert len(done) == len(set(done))


def test_a_recording_comes_back_from_the_s3_store(stack, organiser):
    contest, sound = Rush(organiser, logs=6).contest, encoded(noise(2))
    number = organiser.post(f"{contest.path}/entries/UA9AAA/recordings", content=sound).raise_for_status().json()["id"]
    eventually(lambda: contest.get(f"recordings/{number}")["state"] == "done")
    shutil.rmtree(stack.data / "s3-cache")
    assert organiser.get(f"{contest.path}/recordings/{number}/file").content == sound


def test_the_leading_node_and_a_replica_of_each_service_may_be_lost(stack, organiser, cluster):
    _, nodes, monitor = cluster
    [account] = httpx.get(f"http://127.0.0.1:{monitor}/jsz?streams=1", trust_env=False).json()["account_details"]
    [leader] = [
        each["cluster"]["leader"] for each in account["stream_detail"] if each["name"] == stack.settings.namespace
    ]

    def lose():
        nodes[leader].kill()
        for service in ("ingest", "crosscheck", "scoring", "audio"):
            stack.kill(service)

    rush = Rush(organiser)
    rush.run(lose)
    rush.assert_nothing_was_lost()
