import json

import pytest

from installations import eventually
from served import Served, bearer

JSON = {"Content-Type": "application/json"}


@pytest.fixture
def contest(organiser):
    return Served(organiser)


def test_a_token_is_shown_once_and_works_in_its_own_contest_until_revoked(contest, organiser, public):
    issued = contest.post("tokens", role="judge", name=" Иванов  И. И. ")
    judge, me = bearer(issued.pop("token")), f"{contest.path}/me"
    assert contest.get("tokens")["items"] == [issued]
    assert public.get(me, headers=judge).json() == {"role": "judge", "name": "Иванов И. И.", "call": None}
    assert public.get(me).json()["role"] == "public"

    other = Served(organiser)
    assert public.get(f"{other.path}/me", headers=judge).json()["role"] == "public"
    assert public.get(f"{other.path}/tokens", headers=judge).status_code == 403
    assert organiser.delete(f"{other.path}/tokens/{issued['id']}").status_code == 404

    assert [organiser.delete(f"{contest.path}/tokens/{issued['id']}").status_code for _ in range(2)] == [204, 204]
    assert public.get(me, headers=judge).json()["code"] == "bad_token"
    assert contest.get("tokens")["items"][0]["revoked_at"]


def test_a_judge_has_charge_of_entrants_tokens_only(contest, public):
    own = contest.post("tokens", role="judge", name="Petrov")
    public.headers.update(bearer(own["token"]))
    tokens = f"{contest.path}/tokens"
    entrant = public.post(tokens, json={"role": "entrant", "name": "Sidorov", "call": "ua9aaa_p"}).json()
    assert entrant["call"] == "UA9AAA/P"
    assert [each["id"] for each in public.get(tokens).json()["items"]] == [entrant["id"]]
    refused = [
        public.post(tokens, json={"role": "judge", "name": "Friend"}),
        public.post(tokens, json={"role": "dashboard", "name": "Wall"}),
        public.get(tokens, params={"role": "judge"}),
        public.delete(f"{tokens}/{own['id']}"),
        public.get(tokens, headers=bearer(entrant["token"])),
    ]
    assert [each.status_code for each in refused] == [403] * 5
    assert public.delete(f"{tokens}/{entrant['id']}").status_code == 204


def test_the_list_is_filtered_by_role_and_call(contest):
    contest.post("tokens", role="dashboard", name="Wall")
    for call in ("UA9AAA", "UA9BBB"):
        contest.post("tokens", role="entrant", name=call, call=call)
    assert contest.get("tokens", role="entrant")["total"] == 2
    assert [each["name"] for each in contest.get("tokens", call="ua9bbb")["items"]] == ["UA9BBB"]


def test_changes_are_audited_without_the_secret(contest, organiser):
    issued = contest.post("tokens", role="judge", name="Petrov")
    organiser.delete(f"{contest.path}/tokens/{issued['id']}")
    eventually(lambda: contest.get("audit", type="access.changed")["total"] == 2)
    trail = contest.get("audit", type="access.changed")["items"]
    assert [each["data"]["change"] for each in trail] == ["token_revoked", "token_issued"]
    assert issued["token"] not in json.dumps(trail)


def test_the_contest_must_exist(organiser, contest_id):
    path = f"/v1/contests/{contest_id}"
    answers = [organiser.post(f"{path}/tokens", json={"role": "judge", "name": "Petrov"})]
    answers += [organiser.get(f"{path}/{route}") for route in ("tokens", "me", "audit", "events", "webhooks")]
    assert {each.json()["code"] for each in answers} == {"no_such_contest"}


def test_bad_input_is_refused_as_a_problem(contest, organiser):
    bodies = [
        *({"role": "judge", "name": name} for name in ("", " ", "a\0b", "\ud800", "Organiser", "x" * 101)),
        *({"role": "entrant", "name": "A", "call": call} for call in (None, "\0", "\ud800", "not a call")),
        {"role": "dashboard", "name": "A", "call": "UA9AAA"},
        {"role": "organiser", "name": "A"},
        {"role": "\ud800", "name": "A"},
        {"role": "judge", "name": "A", "\ud800": 1},
    ]
    tokens = f"{contest.path}/tokens"
    for body in [*map(json.dumps, bodies), "[" * 100_000, "9" * 5000, b"\xff"]:
        assert organiser.post(tokens, content=body, headers=JSON).json()["status"] in (400, 422), body
    assert organiser.delete(f"{tokens}/{10**30}").status_code == 422
    assert organiser.get("/v1/contests/a%00/tokens").status_code == 422
    assert contest.get("tokens")["total"] == 0
