import json

import pytest

from contests import bundled, rules_text
from logs import ERMAK
from qsojudge.judging import judge
from qsojudge.simulator import simulate


@pytest.mark.parametrize(
    "template", ["ural-2026", "tatarstan-vhf-2026", "region-2019", "cq-ww-cw-2024", "vkv-pa-2026-01"]
)
def test_the_gateway_gives_the_same_results_as_the_command_line(organiser, contest_id, template):
    rules = bundled(template)
    files = simulate(rules, logs=12, qsos=25, fault_rate=0.3).files
    assert organiser.post("/v1/contests", json={"id": contest_id, "template": template}).status_code == 201
    for file in files:
        sent = organiser.post(
            f"/v1/contests/{contest_id}/logs",
            files={"file": (file.name, file.data)},
            params={"received_at": rules.end.isoformat()},
        )
        assert sent.status_code == 201

    served = organiser.get(f"/v1/contests/{contest_id}/results", params={"wait": 60}).json()
    offline = json.loads(b"".join(judge(rules, files).json_chunks()))
    assert served["current"] is True
    assert all(served[key] == offline[key] for key in ("standings", "teams", "awards"))
    assert served["entries"] == [
        {key: each[key] for key in each.keys() - {"qsos", "operators"}} for each in offline["entries"]
    ]
    for entry in offline["entries"]:
        part = {"part": entry["part"]} if entry["part"] else {}
        assert organiser.get(f"/v1/contests/{contest_id}/entries/{entry['call']}", params=part).json() == entry


def test_anyone_may_send_a_log_and_the_first_one_earns_the_entry_token(organiser, public, contest_id):
    organiser.post(
        "/v1/contests",
        json={
            "id": contest_id,
            "rules": rules_text('exchange = [{ type = "serial" }, { type = "locator", length = 4 }]'),
        },
    )
    first = public.post(f"/v1/contests/{contest_id}/logs", content=ERMAK.replace("UA9AAA", "UA9AAA/P").encode("cp1251"))
    assert (first.status_code, first.json()["call"]) == (201, "UA9AAA/P")

    token = {"Authorization": f"Bearer {first.json()['entry_token']}"}
    second = public.post(
        f"/v1/contests/{contest_id}/logs",
        content=ERMAK.replace("UA9AAA", "UA9AAA/P").replace("QSO:  7012", "X-QSO: 7012"),
        headers=token,
    )
    assert (second.status_code, second.json()["entry_token"]) == (201, None)
    for written in ("UA9AAA_P", "UA9AAA/P", "ua9aaa%2Fp"):
        assert (
            organiser.get(f"/v1/contests/{contest_id}/entries/{written}", params={"wait": 60}).json()["claimed_qsos"]
            == 1
        )
    assert "Check report: UA9AAA/P" in organiser.get(f"/v1/contests/{contest_id}/entries/UA9AAA/P/report").text


def test_errors_are_problem_documents(organiser, public, contest_id):
    assert organiser.post("/v1/contests", json={"id": contest_id, "template": "plovdiv-2017"}).status_code == 201
    answers = {
        (409, "contest_exists"): organiser.post("/v1/contests", json={"id": contest_id, "template": "plovdiv-2017"}),
        (422, "no_such_template"): organiser.post("/v1/contests", json={"id": "x", "template": "../../pyproject"}),
        (422, "invalid_rules"): organiser.post("/v1/contests", json={"id": "x", "rules": rules_text("colour = 1")}),
        (422, "invalid_request"): organiser.post("/v1/contests", json={"id": "Not An Id"}),
        (404, "no_such_contest"): organiser.get("/v1/contests/nowhere/results"),
        (404, "no_such_entry"): organiser.get(f"/v1/contests/{contest_id}/entries/UA9ZZZ"),
        (404, "not_found"): organiser.get(f"/internal/contests/{contest_id}"),
        (422, "not_a_log"): public.post(f"/v1/contests/{contest_id}/logs", content=b"hello"),
        (422, "no_file"): public.post(f"/v1/contests/{contest_id}/logs", files={"other": b"hello"}),
        (401, "token_needed"): public.post("/v1/contests", json={}),
        (401, "bad_token"): public.post("/v1/contests", json={}, headers={"Authorization": "Bearer wrong"}),
    }
    assert [(answer.status_code, answer.json()["code"]) for answer in answers.values()] == list(answers)
    assert {answer.headers["content-type"] for answer in answers.values()} == {"application/problem+json"}
    assert answers[422, "invalid_rules"].json()["errors"][0]["key"] == "colour"


def test_one_openapi_document_covers_all_services(public):
    document = public.get("/openapi.json").json()
    results = document["paths"]["/v1/contests/{id}/results"]["get"]["responses"]["200"]["content"]["application/json"]
    assert "standings" in document["components"]["schemas"][results["schema"]["$ref"].split("/")[-1]]["properties"]
    assert {"/healthz", "/v1/contests/{id}/logs", "/v1/contests/{id}/runs"} <= document["paths"].keys()
    assert not any("internal" in path for path in document["paths"])
    assert [
        public.get(path).status_code for path in ("/healthz", "/docs", "/", "/static/swagger/swagger-ui-bundle.js")
    ] == [200] * 4


def test_a_service_refuses_calls_that_do_not_come_from_the_gateway(stack, organiser):
    answer = organiser.get(
        f"{stack.settings.ingest_url}/v1/contests", headers={"x-qsojudge-caller": '{"role": "organiser"}'}
    )
    assert (answer.status_code, answer.json()["code"]) == (403, "not_the_gateway")
