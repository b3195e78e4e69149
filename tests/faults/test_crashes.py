"""Real processes, killed outright. The broker is the installation's own, since an outside one is not ours to kill."""

import asyncio
import json
import resource
import shutil
import sys
from contextlib import contextmanager

import nats
import pytest
from nats.js import api
from prometheus_client.parser import text_string_to_metric_families

from installations import DATABASE_URL, eventually, installation
from rush import Rush
from served import bearer
from sounds import encoded, noise

EVERYTHING = ["gateway", "ingest", "crosscheck", "scoring", "audio", "broker"]


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with installation(tmp_path_factory.mktemp("crashes"), nats_url=None, metrics_token="for-prometheus") as running:
        yield running


@contextmanager
def down(stack, *names):
    for name in names:
        stack.kill(name)
    try:
        yield
    finally:
        for name in names:
            stack.start(name)
        stack.wait_until_ready()


def metrics(public):
    families = text_string_to_metric_families(public.get("/metrics", headers=bearer("for-prometheus")).text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


@pytest.mark.parametrize("names", [*([each] for each in EVERYTHING), EVERYTHING], ids=[*EVERYTHING, "everything"])
def test_no_acknowledged_log_is_lost_to_a_crash(stack, organiser, names):
    def crash():
        with down(stack, *names):
            pass

    rush = Rush(organiser)
    rush.run(crash)
    rush.assert_nothing_was_lost()


def test_logs_are_taken_while_the_broker_is_down_and_its_store_may_be_lost(stack, organiser, public):
    rush = Rush(organiser, logs=6)
    with down(stack, "crosscheck"):
        rush.run(lambda: None)  # their events reach the broker, and stay there
        eventually(lambda: metrics(public)["qsojudge_queue_lag", "crosscheck-work"])
        other = Rush(organiser, logs=6)
        stack.kill("broker")
        other.run(lambda: None)
        assert metrics(public)["qsojudge_outbox_events", "ingest"] >= 6
        shutil.rmtree(stack.data / "broker")
        stack.start("broker")
    eventually(lambda: rush.contest.get("runs")["items"][:1] and rush.contest.get("runs")["items"][0]["entries"] == 6)
    rush.assert_nothing_was_lost()
    other.assert_nothing_was_lost()


def test_with_a_service_down_its_routes_say_503_and_the_rest_are_served(stack, organiser, public):
    rush = Rush(organiser, logs=6)
    with down(stack, "scoring"):
        refused = organiser.get(f"{rush.contest.path}/results")
        assert (refused.status_code, refused.headers["retry-after"], refused.json()["code"]) == (
            503,
            "2",
            "service_unavailable",
        )
        rush.run(lambda: None)
        assert public.get(f"/contests/{rush.contest.id}").status_code == 200
        assert (metrics(public)["qsojudge_up", "scoring"], metrics(public)["qsojudge_up", "ingest"]) == (0, 1)
    rush.assert_nothing_was_lost()
    assert public.get("/metrics").status_code == 401
    assert metrics(public)["qsojudge_request_seconds_count", "POST", "/v1/contests/{id}/logs", "201"] >= 6


def test_events_that_come_twice_late_and_out_of_order_change_nothing(stack, organiser, public):
    rush = Rush(organiser, logs=6)
    rush.run(lambda: None)
    contest, call = rush.contest, rush.files[0].name.removesuffix(".log")
    sent = organiser.post(f"{contest.path}/entries/{call}/recordings", content=encoded(noise(2))).json()
    line = contest.get(f"recordings/{sent['id']}", wait=60)["analysis"]["qsos"][0]["line"]
    for mark in ("absent", "present"):
        contest.post(f"entries/{call}/marks", line=line, mark=mark)

    def at_rest():
        contest.get("results", wait=60)
        waiting = ("qsojudge_queue_lag", "qsojudge_outbox_events", "qsojudge_waiting_jobs")
        eventually(
            lambda: all(not any(value for key, value in metrics(public).items() if key[0] in waiting) for _ in range(3))
        )
        return [contest.get(route) for route in ("results", "runs", "rulings", "audit")]

    async def replay():
        client = await nats.connect(stack.settings.nats_url)
        jetstream, stream = client.jetstream(), stack.settings.namespace
        state: api.StreamState = (await jetstream.stream_info(stream)).state
        messages = [await jetstream.get_msg(stream, number) for number in range(state.last_seq, 0, -1)]
        ours = [each for each in messages if json.loads(each.data)["contest"] == contest.id]
        for each in ours:
            await jetstream.publish(each.subject, each.data)
        await client.close()
        return len(ours)

    before = at_rest()
    assert asyncio.run(replay()) > 15
    assert at_rest() == before
    rush.assert_nothing_was_lost()


def test_one_id_leads_from_the_request_to_the_results(stack, organiser):
    contest = Rush(organiser, logs=6).contest
    contest.get("results", wait=60)
    organiser.post(f"{contest.path}/rejudge", headers={"X-Request-Id": "follow-this-one"})
    for name in ("gateway", "ingest", "crosscheck", "scoring"):
        eventually(
            lambda name=name: '"request_id": "follow-this-one"' in (stack.data / "logs" / f"{name}.log").read_text()
        )


@pytest.mark.skipif(
    sys.platform != "linux" or bool(DATABASE_URL), reason="limits the files of the process that writes them"
)
def test_a_full_disk_gives_an_error_and_no_receipt(stack, organiser):
    rush = Rush(organiser, logs=6)
    writers = [stack.processes[name].pid for name in ("ingest", "audio")]
    usual = [resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY)) for pid in writers]
    try:
        refused = [
            rush.contest.send(rush.files[0].data),
            organiser.post(f"{rush.contest.path}/entries/UA9AAA/recordings", content=encoded(noise(2))),
        ]
    finally:
        for pid, limit in zip(writers, usual, strict=True):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, limit)
    assert [(each.status_code, each.json()["code"]) for each in refused] == [(503, "storage_unavailable")] * 2
    assert (rush.contest.get("submissions")["total"], rush.contest.get("recordings")["total"]) == (0, 0)
    rush.run(lambda: None)
    rush.assert_nothing_was_lost()
