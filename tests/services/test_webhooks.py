import base64
import hashlib
import hmac
import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from installations import eventually, installation
from qsojudge_domain.events import now
from qsojudge_gateway import delivery, targets
from qsojudge_gateway.feed import Announcement
from qsojudge_gateway.tables import Webhook
from served import Served, bearer


class Receiver(ThreadingHTTPServer):
    """Answers with `status`, and promises a huge body that never comes. At /slow it waits until `released`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.status, self.requests, self.released = 200, [], threading.Event()

    def events(self, path="/", status=200):
        return [json.loads(body) for to, answered, _, body in self.requests if (to, answered) == (path, status)]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        status, body = self.server.status, self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, status, self.headers, body))
        if self.path == "/slow":
            self.server.released.wait()
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", str(10**12))
        self.end_headers()

    def log_message(self, *_):
        """Quiet."""


@pytest.fixture
def receiver():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def contest(organiser, receiver):
    """Its webhooks go before the receiver does, so that nothing is sent to a port that is no longer ours."""
    served = Served(organiser)
    eventually(lambda: served.get("audit", type="results.updated")["total"])
    yield served
    for hook in served.get("webhooks")["items"]:
        organiser.delete(f"{served.path}/webhooks/{hook['id']}")


def state(contest):
    return contest.get("webhooks")["items"][0]


def test_a_delivery_is_signed_and_no_secret_is_shown_again(contest, receiver):
    secret = contest.post("webhooks", url=f"{receiver.url}/key-of-the-receiver", types=["contest.changed"])["secret"]
    contest.post("rejudge")
    _, _, headers, body = eventually(lambda: receiver.requests)[0]
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(base64.b64decode(secret.removeprefix("whsec_")), signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == f"v1,{base64.b64encode(digest).decode()}"
    assert json.loads(body)["id"] == headers["webhook-id"]
    assert "actor" not in json.loads(body)

    eventually(lambda: contest.get("audit", type="results.updated")["total"] == 2 and not state(contest)["pending"])
    assert len(receiver.requests) == 1
    assert state(contest)["last_error"] is None
    assert secret not in json.dumps([state(contest), contest.get("audit")])
    assert "key-of-the-receiver" not in json.dumps(contest.get("audit"))


def test_failed_deliveries_wait_and_then_come_in_order_and_no_redirect_is_followed(contest, receiver):
    receiver.status = 307
    contest.post("webhooks", url=receiver.url, types=["contest.changed"])
    for _ in range(3):
        contest.post("rejudge")
    eventually(lambda: (state(contest)["pending"], state(contest)["last_error"]) == (3, "HTTP 307"))
    receiver.status = 200
    eventually(lambda: not state(contest)["pending"])
    assert [each["revision"] for each in receiver.events()] == [2, 3, 4]
    assert {each["revision"] for each in receiver.events(status=307)} == {2}
    assert {path for path, *_ in receiver.requests} == {"/"}
    assert state(contest)["failures"] == 0


def test_a_slow_receiver_holds_up_no_other_and_a_removed_one_gets_no_more(contest, organiser, receiver):
    slow = contest.post("webhooks", url=f"{receiver.url}/slow")
    contest.post("webhooks", url=receiver.url)
    contest.post("rejudge")
    eventually(lambda: len(receiver.events()) == 2 and receiver.events("/slow"))
    assert [each["type"] for each in receiver.events()] == ["contest.changed", "results.updated"]
    assert state(contest)["last_error"] is None  # the first request is still waiting

    removals = [organiser.delete(f"{contest.path}/webhooks/{slow['id']}").status_code for _ in range(2)]
    assert removals == [204, 404]
    receiver.released.set()
    contest.post("rejudge")
    eventually(lambda: len(receiver.events()) == 4)
    assert len(receiver.events("/slow")) == 1


def test_only_the_organiser_sets_webhooks_and_only_sound_ones(contest, organiser, public, receiver):
    path, url = f"{contest.path}/webhooks", receiver.url
    public.headers.update(bearer(contest.post("tokens", role="judge", name="Petrov")["token"]))
    refused = [public.post(path, json={"url": url}), public.get(path), public.delete(f"{path}/1")]
    assert [each.status_code for each in refused] == [403] * 3
    urls = [
        url.replace("http", "ftp"),
        "",
        "http://",
        "http://a\0b/",
        f"{url}/\ud800",
        "http://a..b/",
        url + "/x" * 2000,
    ]
    bodies = [{"url": each} for each in urls]
    bodies += [{"url": url, "types": each} for each in ([], ["access.changed"], ["logs.collected"], ["\ud800"])]
    for body in bodies:
        answer = organiser.post(path, content=json.dumps(body), headers={"Content-Type": "application/json"})
        assert answer.status_code == 422, body


def test_pauses_grow_and_an_event_is_given_up_after_about_a_day():
    hook = Webhook(position=0)
    old = Announcement(sequence=7, id="a", type="x", contest="c", at=now() - timedelta(days=2), revision=1, data={})
    pauses = []
    while not hook.given_up:
        delivery.note_outcome(hook, old, "HTTP 500")
        pauses.append(round((hook.not_before - hook.last_error_at).total_seconds() / 60))
    assert pauses[:-1] == sorted(pauses[:-1])
    assert 23 < sum(pauses) / 60 < 26
    assert hook.position == 7

    delivery.note_outcome(hook, old.model_copy(update={"sequence": 8, "at": now()}), "HTTP 500")
    assert (hook.position, hook.given_up) == (7, 1)


def test_which_addresses_are_public():
    private = "127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1 255.255.255.255"
    private += " :: ::1 fe80::1%eth0 fd00::1 fec0::1 ff0e::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 2002:a00:1::"
    assert list(filter(targets.is_public, private.split())) == []
    assert all(map(targets.is_public, ["93.184.216.34", "2a02:6b8::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"]))


async def test_each_delivery_checks_the_address(receiver):
    with pytest.raises(targets.PrivateTarget):
        await targets.post(httpx.URL(receiver.url), {}, b"{}", private_too=False)
    assert receiver.requests == []


async def test_a_delivery_goes_to_the_address_that_was_checked_under_the_name_given(receiver, monkeypatch):
    async def resolved(url, private_too):
        return ["127.0.0.1"]

    monkeypatch.setattr(targets, "addresses_of", resolved)
    host = f"receiver.invalid:{receiver.server_port}"
    assert await targets.post(httpx.URL(f"http://{host}/"), {}, b"{}", private_too=True) == 200
    assert receiver.requests[0][2]["Host"] == host


def test_private_targets_are_refused_by_default(tmp_path, receiver):
    with (
        installation(tmp_path) as stack,
        httpx.Client(base_url=stack.url, headers=bearer(stack.admin_token), timeout=90, trust_env=False) as organiser,
    ):
        contest = Served(organiser)
        for host in ("127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"):
            answer = organiser.post(f"{contest.path}/webhooks", json={"url": f"http://{host}:{receiver.server_port}"})
            assert answer.json()["code"] == "private_target", host
    assert receiver.requests == []
