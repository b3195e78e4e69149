"""Every route with every role."""

import pytest

from contests import rules_with
from served import Served, bearer
from sounds import encoded, noise

ROLES = {"organiser": "O", "judge": "J", "dashboard": "D", "entrant": "E", "rival": "R", "public": "P"}
# E is the entrant whose entry, file or protest the path names, and R another one. The results are published.
TABLE = """
OJDERP GET    /healthz
OJDERP GET    /v1/me
O      POST   /v1/sign-in-links
O      GET    /v1/parked-events
O      POST   /v1/parked-events/retry
O      POST   /v1/contests
OJDERP GET    /v1/contests
OJDERP GET    ~
O      PATCH  ~
O      POST   ~/erasures
OJDERP GET    ~/rules
O      PUT    ~/rules
OJ     POST   ~/rejudge
OJDERP POST   ~/logs
OJDERP POST   ~/logs/validate
OJ     POST   ~/logs/batch
OJDERP GET    ~/logs
OJ.ER  GET    ~/submissions
OJ.E   GET    ~/submissions/{number}/file
OJ     POST   ~/submissions/{number}/settle
OJ     GET    ~/entries/{call}/ownership
OJ.E   GET    ~/entries/{call}/log
OJ.E   POST   ~/entries/{call}/screenshots
OJ.ER  GET    ~/screenshots
OJ.E   GET    ~/screenshots/{number}
OJ     POST   ~/rulings
OJ     POST   ~/rulings/lines
OJ     GET    ~/rulings
OJ     POST   ~/rulings/{number}/withdraw
OJ     POST   ~/preview
OJ     GET    ~/runs
OJ     GET    ~/missing-logs
OJD    GET    ~/statistics
OJ     GET    ~/flags
OJ     POST   ~/flags/{flag}/close
OJ     POST   ~/flags/close
OJ     GET    ~/qsos
OJ     GET    ~/blockers
OJ     GET    ~/departures
OJ     GET    ~/publishing
OJ     POST   ~/editions
OJ.ER  POST   ~/protests
OJ.ER  GET    ~/protests
OJ     POST   ~/protests/{number}/decide
OJ.E   POST   ~/protests/{number}/withdraw
OJ     GET    ~/diplomas
OJ.E   POST   ~/entries/{call}/recordings
OJDERP GET    ~/recordings
OJ.E   GET    ~/recordings/{number}/file
OJ     GET    ~/recordings/{number}
OJ     PATCH  ~/recordings/{number}
OJ     GET    ~/recordings/{number}/queue
OJ     GET    ~/recordings/{number}/waveform
OJ     GET    ~/recordings/{number}/spectrogram
OJ     GET    ~/recordings/{number}/clip
OJ     POST   ~/recordings/{number}/align
OJ     POST   ~/recordings/{number}/analyse
OJ     POST   ~/entries/{call}/marks
OJ     GET    ~/entries/{call}/marks
OJDERP GET    ~/results
OJDERP GET    ~/standings
OJDERP GET    ~/editions
OJDERP GET    ~/editions/{number}/archive
O      POST   ~/editions/{number}/archive/withdraw
OJDERP GET    ~/protocol
OJDERP GET    ~/standings.csv
OJDERP GET    ~/entries
OJDERP GET    ~/entries/{call}
OJDERP GET    ~/entries/{call}/report
OJDERP GET    ~/entries/{call}/diploma
OJDERP GET    ~/me
OJ     POST   ~/tokens
OJ     GET    ~/tokens
OJ     DELETE ~/tokens/{number}
OJDERP GET    ~/mail
OJ     GET    ~/mail/account
O      PUT    ~/mail/account
O      DELETE ~/mail/account
OJ     POST   ~/mail/check
OJ     GET    ~/mail/letters
OJ     GET    ~/mail/outbox
OJDERP POST   ~/lost-link
OJ     POST   ~/links
OJ     GET    ~/audit
OJD    GET    ~/events
O      POST   ~/webhooks
O      GET    ~/webhooks
O      DELETE ~/webhooks/{number}
O      DELETE ~
"""
ALLOWED = {
    (method, path.replace("~", "/v1/contests/{id}")): letters
    for letters, method, path in map(str.split, TABLE.strip().splitlines())
}


def test_the_table_has_every_route(public):
    paths = public.get("/openapi.json").json()["paths"]
    assert {(method.upper(), path) for path in paths for method in paths[path]} == set(ALLOWED)


@pytest.fixture
def staged(organiser, stack):
    contest = Served(organiser, rules_with())
    submission = contest.send(contest.log("UA9AAA", "+0 3520 CW 1 UA9BBB 1")).json()["submission"]
    contest.send(contest.log("UA9BBB", "+0 3520 CW 1 UA9AAA 1"))
    screenshot = organiser.post(f"{contest.path}/entries/UA9AAA/screenshots", content=b"\xff\xd8\xff").json()["id"]
    recording = organiser.post(f"{contest.path}/entries/UA9AAA/recordings", content=encoded(noise(2))).json()["id"]
    contest.get(f"recordings/{recording}", wait=60)
    contest.close()
    contest.post("editions?wait=60", kind="preliminary", protest_days=1)
    contest.post("protests", call="UA9BBB", by="UA9AAA", text="Too loud.")
    spare = contest.post("tokens", role="entrant", name="Spare", call="UA9ZZZ")["id"]
    tokens = {
        "organiser": bearer(stack.admin_token),
        "judge": contest.token("judge"),
        "dashboard": contest.token("dashboard"),
        "entrant": contest.token("entrant", "UA9AAA"),
        "rival": contest.token("entrant", "UA9BBB"),
        "public": {},
        "judge elsewhere": Served(organiser, rules_with()).token("judge"),
    }
    return (
        contest,
        tokens,
        {"submissions": submission, "screenshots": screenshot, "tokens": spare, "recordings": recording},
    )


def test_each_role_reaches_its_routes_and_no_others(staged, public):
    contest, tokens, numbers = staged
    wrong = []
    for (method, path), letters in ALLOWED.items():
        number = next((number for kind, number in numbers.items() if f"/{kind}/" in path), 1)
        url = path.format(id=contest.id, call="UA9AAA", flag="0", number=number)
        for role, headers in reversed(tokens.items()):  # the organiser comes last, and may delete the contest
            body = None if method == "GET" else {"unknown": 1}
            answer = public.request(method, url, headers=headers, json=body, params={"follow": "false"})
            let_in = answer.status_code not in (401, 403)
            if let_in != (ROLES.get(role, "P") in letters) or answer.status_code >= 500:
                wrong.append((method, path, role, answer.status_code))
    assert wrong == []


def test_an_entrant_s_lists_hold_only_their_own(staged, public):
    contest, tokens, _ = staged
    for route in ("submissions", "screenshots", "protests"):
        own, rivals = (
            public.get(f"{contest.path}/{route}", headers=tokens[each]).text for each in ("entrant", "rival")
        )
        assert "UA9AAA" in own
        assert "UA9AAA" not in rivals
