import itertools

import httpx
import pytest

from installations import eventually, installation
from qsojudge_gateway.limits import Buckets, network_of
from served import Served, bearer

ORIGIN = "https://dashboard.example"
ADDRESSES = (f"192.0.2.{number}" for number in itertools.count(1))


@pytest.fixture(scope="module")
def contest(tmp_path_factory):
    """On an installation that allows three requests a minute, of which one may be an upload."""
    settings = {"requests_per_minute": 3, "uploads_per_minute": 1, "cors_origins": f"https://a.example, {ORIGIN}/"}
    with (
        installation(tmp_path_factory.mktemp("limited"), **settings) as stack,
        httpx.Client(base_url=stack.url, headers=bearer(stack.admin_token), timeout=90, trust_env=False) as organiser,
    ):
        yield Served(organiser)


@pytest.fixture
def visitor(contest):
    """With an address of its own, as a reverse proxy on the same machine would report it."""
    headers = {"X-Forwarded-For": next(ADDRESSES)}
    with httpx.Client(base_url=contest.http.base_url, headers=headers, timeout=90, trust_env=False) as client:
        yield client


def exhaust(visitor, contest, **headers):
    answers = [visitor.get(f"{contest.path}/me", headers=headers) for _ in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    return answers[-1]


def test_too_many_requests_get_a_problem_that_a_page_can_read(contest, visitor):
    answer = exhaust(visitor, contest, Origin=ORIGIN)
    assert (answer.headers["Content-Type"], answer.json()["code"]) == ("application/problem+json", "too_many_requests")
    assert 1 <= int(answer.headers["Retry-After"]) <= 20
    assert answer.headers["Access-Control-Allow-Origin"] == ORIGIN
    assert "Retry-After" in answer.headers["Access-Control-Expose-Headers"]
    assert {"Origin", "Authorization"} <= set(answer.headers["Vary"].split(", "))


def test_the_limit_spares_the_organiser_health_static_files_and_other_addresses(contest, visitor):
    exhaust(visitor, contest)
    me = f"{contest.path}/me"
    answers = [visitor.get("/healthz"), visitor.get("/static/docs.js")]
    answers += [visitor.get(me, headers={"X-Forwarded-For": next(ADDRESSES)})]
    answers += [visitor.get(me, headers={"Authorization": contest.http.headers["Authorization"]}) for _ in range(5)]
    assert {each.status_code for each in answers} == {200}


def test_a_judges_token_has_a_bucket_of_its_own_but_not_an_entrants_or_a_made_up_one(contest, visitor):
    entrant = bearer(contest.post("tokens", role="entrant", name="A", call="UA9AAA")["token"])
    judge, me = bearer(contest.post("tokens", role="judge", name="Petrov")["token"]), f"{contest.path}/me"
    exhaust(visitor, contest)
    eventually(lambda: visitor.get(me, headers=judge).is_success)
    assert [visitor.get(me, headers=each).status_code for each in (entrant, bearer("qj_made-up"))] == [429, 429]
    assert [visitor.get(me, headers=judge).status_code for _ in range(3)] == [200, 200, 429]


def test_uploads_have_a_lower_limit(contest, visitor):
    assert [visitor.post(f"{contest.path}/logs/validate").status_code == 429 for _ in range(2)] == [False, True]
    assert visitor.get(f"{contest.path}/me").status_code == 200


def test_only_the_named_origins_are_allowed_and_none_by_default(contest, visitor, public):
    def allowed(client, origin):
        asks = {"Access-Control-Request-Method": "DELETE", "Access-Control-Request-Headers": "authorization"}
        answer = client.options(f"{contest.path}/tokens/1", headers=asks | {"Origin": origin})
        return answer.is_success and answer.headers["Access-Control-Allow-Origin"] == origin

    assert allowed(visitor, ORIGIN)
    assert not allowed(visitor, "https://other.example")
    assert not allowed(public, ORIGIN)


@pytest.mark.parametrize("route", ["tokens", "webhooks"])
def test_a_large_body_is_refused_whether_or_not_its_length_is_declared(contest, route):
    body = b" " * 1_000_001
    for content in (body, iter([body])):
        assert contest.http.post(f"{contest.path}/{route}", content=content).json()["code"] == "too_large"


def test_a_bucket_refills_evenly_up_to_a_minutes_worth():
    buckets = Buckets(2)
    assert [buckets.take("a", moment) for moment in (0, 0, 0, 15, 30, 30)] == [0, 0, 30, 15, 0, 30]
    assert [buckets.take("a", 9000) for _ in range(3)] == [0, 0, 30]


def test_zero_is_no_limit():
    buckets = Buckets(0)
    assert [buckets.take("a", 0) for _ in range(3)] == [0, 0, 0]


def test_the_longest_idle_client_is_forgotten_first():
    buckets = Buckets(1, most=2)
    assert [buckets.take(client, 0) for client in "abacab"] == [0, 0, 60, 0, 60, 0]


def test_an_ipv6_subscriber_is_one_client():
    assert network_of("2001:db8::1") == network_of("2001:db8::ffff:2") != network_of("2001:db8:0:1::1")
    assert network_of("::ffff:192.0.2.1") == network_of("192.0.2.1") != network_of("::ffff:192.0.2.2")
