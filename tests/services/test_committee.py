import asyncio
from datetime import timedelta

import nats
import pytest

from contests import rules_with
from installations import eventually
from qsojudge_domain.events import now
from served import Served, bearer

RULES = """
categories = [{ id = "SO", kind = "single" }, { id = "MO", kind = "multi" }]
flags = [{ kind = "birth_date", clause = "3.1" }]
"""
OWN = ["+0 3520 CW 1 UA9BBB 1", "+9 7020 CW 2 UA9BBB 2"]


@pytest.fixture
def contest(organiser):
    served = Served(organiser, rules_with(RULES))
    served.send(served.log("UA9AAA", *OWN)).raise_for_status()
    served.send(served.log("UA9BBB", "+0 3520 CW 1 UA9AAA 1", "+9 7020 CW 2 UA9AAA 2")).raise_for_status()
    return served


def rule(contest, action, **more):
    return contest.post("rulings", action=action, call="UA9AAA", reason="So decided.", **more)


@pytest.mark.parametrize(
    ("decision", "key", "value"),
    [
        ({"action": "strike", "line": 3}, "credited_qsos", 1),
        ({"action": "correct", "correction": {"category": "MO"}}, "category", "MO"),
        ({"action": "checklog"}, "status", "checklog"),
        ({"action": "remove"}, "status", "removed"),
        ({"action": "penalty", "percent": 50}, "score", 1),
    ],
)
def test_a_ruling_holds_until_it_is_withdrawn(contest, decision, key, value):
    before = contest.entry("UA9AAA")
    ruling = rule(contest, **decision)
    contest.post("rejudge")
    assert contest.entry("UA9AAA")[key] == value != before[key]
    assert contest.post(f"rulings/{ruling['id']}/withdraw", reason="A mistake.")["state"] == "withdrawn"
    assert contest.entry("UA9AAA") == before


def test_a_removed_entry_can_be_reinstated(contest):
    rule(contest, "remove")
    rule(contest, "reinstate")
    assert contest.entry("UA9AAA")["status"] == "ranked"


def test_a_ruling_follows_its_qso_into_a_new_log_and_shows_when_it_is_gone(contest):
    rule(contest, "strike", line=4)
    contest.send(contest.log("UA9AAA", "CLUB: One more line", *OWN))
    assert [(each["state"], each["current_line"]) for each in contest.get("rulings")["items"]] == [("in_force", 5)]
    assert [qso["points"] for qso in contest.entry("UA9AAA")["qsos"]] == [1, 0]
    contest.send(contest.log("UA9AAA", OWN[0]))
    assert [each["state"] for each in contest.get("rulings")["items"]] == ["qso_gone"]
    assert contest.entry("UA9AAA")["score"] == 1


def test_a_ruling_on_no_line_is_refused(contest, organiser):
    decision = {"action": "strike", "call": "UA9AAA", "line": 99, "reason": "x"}
    assert organiser.post(f"{contest.path}/rulings", json=decision).json()["code"] == "no_such_line"


def test_new_rules_can_be_previewed_before_they_are_put_in_force(contest, organiser):
    doubled = contest.rules.source.replace("value = 1", "value = 2")
    assert [each["after"]["score"] for each in contest.post("preview", rules=doubled)["entries"]] == [4, 4]
    assert contest.entry("UA9AAA")["score"] == 2
    assert organiser.put(f"{contest.path}/rules", json={"rules": doubled}).json()["rules_version"] == 2
    assert contest.entry("UA9AAA")["score"] == 4
    assert contest.get("rules", version=1)["rules"] == contest.rules.source


def test_a_closed_flag_leaves_the_open_list(contest):
    first, second = contest.get("flags", wait=60)["items"]
    contest.post(f"flags/{first['id']}/close", reason="Seen the passport.")
    contest.post("rejudge")
    assert contest.get("flags", wait=60)["items"] == [second]
    assert contest.get("flags", state="closed")["items"][0]["closed"]["reason"] == "Seen the passport."


def test_an_etag_holds_until_the_results_change(contest, organiser):
    def ask(etag=""):
        return organiser.get(f"{contest.path}/results", params={"wait": 60}, headers={"If-None-Match": etag})

    etag = ask().headers["etag"]
    assert ask(etag).status_code == 304
    rule(contest, "remove")
    assert ask(etag).status_code == 200


def test_lists_are_paged_and_filtered(contest):
    page = contest.get("entries", wait=60, limit=1)
    assert (page["total"], page["next_offset"], len(page["items"])) == (2, 1, 1)
    assert [each["call"] for each in contest.get("entries", search="bb")["items"]] == ["UA9BBB"]


def test_a_dashboard_sees_activity_at_once_and_error_rates_when_the_logs_are_in(contest, public):
    contest.entry("UA9AAA")
    dashboard = contest.token("dashboard")
    early = public.get(f"{contest.path}/statistics", headers=dashboard).json()
    assert ([each["band"] for each in early["activity"]], early["verdicts"]) == (["80m", "40m"], None)
    contest.close()
    assert public.get(f"{contest.path}/statistics", headers=dashboard).json()["verdicts"] == {"ok": 4}


def test_a_protest_after_the_window_is_refused(contest, organiser):
    contest.close()
    contest.entry("UA9AAA")
    contest.post("editions", kind="preliminary", protest_days=1)
    protest = {"call": "UA9BBB", "by": "UA9AAA", "text": "Too loud.", "filed_at": str(now() + timedelta(days=3))}
    assert organiser.post(f"{contest.path}/protests", json=protest).json()["code"] == "protests_closed"


def test_a_service_takes_calls_from_the_gateway_only(stack, public):
    claim = {"x-qsojudge-caller": '{"role": "organiser"}'}
    assert public.get(f"{stack.settings.ingest_url}/v1/contests", headers=claim).json()["code"] == "not_the_gateway"
    assert public.post("/v1/contests", json={}, headers=claim).status_code == 401


def test_what_is_no_event_is_parked_and_shown(stack, organiser):
    async def publish():
        client = await nats.connect(stack.settings.nats_url)
        await client.jetstream().publish(f"{stack.settings.namespace}.events.check.completed", b"noise")
        await client.close()

    asyncio.run(publish())
    parked = eventually(lambda: organiser.get("/v1/parked-events").json())
    assert [(each["service"], each["event"]) for each in parked] == [("scoring", "noise")]
    organiser.post("/v1/parked-events/retry").raise_for_status()
    assert organiser.get("/v1/parked-events").json() == []


def test_the_intake_stays_closed_once_results_are_published(contest, organiser):
    contest.close()
    contest.post("editions?wait=60", kind="final")
    eventually(lambda: organiser.patch(contest.path, json={"closed": False}).status_code == 409)
    assert not organiser.get(contest.path).json()["taking_logs"]


def test_accepting_a_file_sent_without_the_token_shuts_out_whoever_held_it(contest, public):
    impostor = public.post(f"{contest.path}/logs", content=contest.log("UA9CCC", OWN[0])).json()["entry_token"]
    number = public.post(f"{contest.path}/logs", content=contest.log("UA9CCC", *OWN)).json()["submission"]
    rightful = contest.post(f"submissions/{number}/settle", decision="accept", reason="Confirmed by phone.")[
        "entry_token"
    ]
    file = f"{contest.path}/submissions/{number}/file"
    assert [public.get(file, headers=bearer(each)).status_code for each in (impostor, rightful)] == [401, 200]
