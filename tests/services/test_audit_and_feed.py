import asyncio
import json

import httpx
import nats
import pytest

from installations import eventually, installation
from qsojudge_domain.events import Event
from served import Served, bearer

LINE = "+0 3620 PH 001 MO05 RA3AAA 001 KO85"


@pytest.fixture
def contest(organiser):
    """With its first events already in the trail."""
    served = Served(organiser)
    eventually(lambda: served.get("audit", type="results.updated")["total"])
    return served


def publish(stack, *events):
    """Without the header by which the broker would drop a repeat."""

    async def send():
        client = await nats.connect(stack.settings.nats_url)
        for event in events:
            subject = f"{stack.settings.namespace}.events.{event.type}"
            await client.jetstream().publish(subject, event.model_dump_json().encode())
        await client.close()

    asyncio.run(send())


def protest(contest, **data):
    return Event(type="protest.decided", contest=contest.id, actor="Petrov", data={"state": "withdrawn"} | data)


def events_in(answer):
    fields = {}
    for line in answer.iter_lines():
        if line:
            name, _, fields[name] = line.partition(": ")
        elif "data" in fields:
            event = json.loads(fields.pop("data"))
            assert (fields["id"], fields["event"]) == (str(event["sequence"]), event["type"])
            yield event


def caught_up(contest, headers=None, **params):
    answer = contest.http.get(f"{contest.path}/events", params=params | {"follow": False}, headers=headers)
    return list(events_in(answer.raise_for_status()))


def test_the_trail_tells_who_did_what_newest_first_without_the_plumbing(contest, public):
    judge = bearer(contest.post("tokens", role="judge", name="Петров")["token"]) | {"X-Request-Id": "upload-0001"}
    params = {"received_at": contest.rules.end.isoformat()}
    public.post(f"{contest.path}/logs", content=contest.log("UA9AAA", LINE), params=params, headers=judge)
    eventually(lambda: contest.get("audit", type="results.updated")["total"] == 2)

    trail = public.get(f"{contest.path}/audit", headers=judge).json()["items"]
    assert {each["type"] for each in trail} == {"contest.changed", "access.changed", "entry.changed", "results.updated"}
    assert trail == sorted(trail, key=lambda each: -each["sequence"])
    [upload] = contest.get("audit", actor="Петров")["items"]
    assert (upload["request_id"], upload["data"]["call"]) == ("upload-0001", "UA9AAA")
    assert contest.get("audit", call="ua9aaa", type="entry.changed")["items"] == [upload]
    assert contest.get("audit", call="UA9BBB")["total"] == 0


def test_a_repeated_event_is_recorded_once_and_a_preview_never(stack, contest):
    twice, last = protest(contest), protest(contest, call="UA9AAA")
    publish(stack, twice, twice, protest(contest, preview=1), last)
    eventually(lambda: contest.get("audit", call="UA9AAA")["total"])
    assert [each["id"] for each in contest.get("audit", type="protest.decided")["items"]] == [last.id, twice.id]


def test_the_feed_tells_only_the_safe_cut(stack, contest):
    contest.post("tokens", role="judge", name="Petrov")
    safe = {"change": "upheld", "call": "UA9AAA", "edition": 2, "kind": "protest"}
    publish(stack, protest(contest, reason="Secret", score=120, verdict="nil", **safe))
    eventually(lambda: contest.get("audit")["total"] == 4)
    events = caught_up(contest, after=0)
    assert [each["type"] for each in events] == ["contest.changed", "results.updated", "protest.decided"]
    assert set(events[-1]) == {"sequence", "id", "type", "contest", "at", "revision", "data"}
    assert events[-1]["data"] == safe


def test_the_feed_resumes_where_it_is_told_or_else_at_the_present(stack, contest):
    publish(stack, *(protest(contest, edition=number) for number in range(250)))
    eventually(lambda: contest.get("audit", type="protest.decided")["total"] == 250)
    events = caught_up(contest, after=0)
    assert [each["data"]["edition"] for each in events[2:]] == list(range(250))
    assert caught_up(contest, after=events[-3]["sequence"]) == events[-2:]
    assert caught_up(contest, {"Last-Event-ID": str(events[-2]["sequence"])}, after=0) == events[-1:]
    assert caught_up(contest) == []


def test_a_dashboard_follows_its_contest_until_its_token_is_revoked(stack, contest, organiser, public):
    issued = contest.post("tokens", role="dashboard", name="Wall")
    with public.stream("GET", f"{contest.path}/events", headers=bearer(issued["token"])) as answer:
        events, own = events_in(answer), protest(contest)
        publish(stack, protest(Served(organiser)), own)
        assert next(events)["id"] == own.id
        organiser.delete(f"{contest.path}/tokens/{issued['id']}")
        publish(stack, protest(contest))
        assert list(events) == []


def test_who_may_read_and_what_is_refused(contest, organiser, public):
    dashboard = bearer(contest.post("tokens", role="dashboard", name="Wall")["token"])
    entrant = bearer(contest.post("tokens", role="entrant", name="A", call="UA9AAA")["token"])
    audit, events = f"{contest.path}/audit", f"{contest.path}/events"
    assert [public.get(audit, headers=each).status_code for each in ({}, entrant, dashboard)] == [401, 403, 403]
    assert [public.get(events, headers=each).status_code for each in ({}, entrant)] == [401, 403]
    refused = [
        organiser.get(audit, params={"actor": "a\0"}),
        organiser.get(audit, params={"type": "\0"}),
        organiser.get(events, params={"after": 10**30}),
        organiser.get(events, headers={"Last-Event-ID": "yesterday"}),
    ]
    assert [each.status_code for each in refused] == [422] * 4


def test_an_open_feed_outlives_ingest_and_ends_cleanly_with_the_gateway(tmp_path):
    with (
        installation(tmp_path) as stack,
        httpx.Client(base_url=stack.url, headers=bearer(stack.admin_token), timeout=90, trust_env=False) as organiser,
    ):
        contest = Served(organiser)
        eventually(lambda: contest.get("audit")["total"])
        stack.processes["ingest"].terminate()
        stack.processes["ingest"].wait()
        assert organiser.post(f"{contest.path}/tokens", json={"role": "judge", "name": "A"}).status_code == 503
        with organiser.stream("GET", f"{contest.path}/events", params={"after": 0}) as answer:
            events = events_in(answer)
            assert next(events)["type"] == "contest.changed"
            stack.processes["gateway"].terminate()
            assert {each["type"] for each in events} <= {"results.updated"}  # a stream that is cut off raises
        stack.processes["gateway"].wait()
        assert "graceful shutdown exceeded" not in (tmp_path / "logs" / "gateway.log").read_text()
