"""What the pages refuse, and that each renders for every bundled contest."""

import re

import httpx
import pytest

from contests import rules_text, rules_with
from qsojudge.simulator import simulate
from qsojudge_domain.rules import RulesError, bundled_ids, parse_rules
from qsojudge_domain.rules.files import line_of
from served import Served

JUDGES_PAGES = [
    "desk",
    "rulings",
    "publish",
    "setup",
    "setup/rules",
    "setup/privacy",
    "entries/{call}/rule",
    "entries/{call}/files",
]


def signed_in(stack, token, contest=None):
    browser = httpx.Client(base_url=stack.url, timeout=90, trust_env=False)
    page = f"/contests/{contest.id}/sign-in" if contest else "/sign-in"
    browser.get(page)
    assert browser.post(page, data={"token": token, "guard": browser.cookies["qj_guard"]}).status_code == 303
    return browser


@pytest.mark.parametrize("template", bundled_ids())
def test_every_page_renders_in_both_languages(stack, organiser, template):
    contest = Served(organiser, template)
    for file in simulate(contest.rules, logs=8, qsos=15, fault_rate=0.4).files:
        contest.send(file.data)
    call = contest.get("results", wait=60)["entries"][0]["call"].replace("/", "_")
    browser = signed_in(stack, stack.admin_token)
    for page in ["", "logs", "send", "type", "results", "entries/{call}", "entries/{call}/protest", *JUDGES_PAGES]:
        for language in ("en", "ru"):
            answer = browser.get(
                f"/contests/{contest.id}/{page.format(call=call)}".rstrip("/"), params={"lang": language}
            )
            assert (page, answer.status_code, f'<html lang="{language}">' in answer.text) == (page, 200, True)
            assert "default-src 'none'" in answer.headers["content-security-policy"]
            assert not re.search(r"\bNone\b(?![ .])|\{[a-z_]+\}", answer.text)


def test_the_judges_pages_are_closed_to_others(stack, organiser, public):
    contest = Served(organiser, rules_with())
    contest.send(contest.log("UA9AAA", "+0 3520 CW 1 UA9BBB 1"))
    rival = signed_in(stack, contest.post("tokens", role="entrant", name="x", call="UA9BBB")["token"], contest)
    for page in JUDGES_PAGES:
        path = f"/contests/{contest.id}/{page.format(call='UA9AAA')}"
        assert (page, rival.get(path).status_code) == (page, 403)
        assert "/sign-in?next=" in public.get(path).headers["location"]


def test_a_request_from_another_site_changes_nothing(stack, organiser):
    contest, browser = Served(organiser, rules_with()), signed_in(stack, stack.admin_token)
    form, guard = f"/contests/{contest.id}/setup", browser.cookies["qj_guard"]
    refused = [
        browser.post(form, data={"closed": "yes"}),
        browser.post(form, data={"closed": "yes", "guard": "0" * 32}),
        browser.post(form, data={"closed": "yes", "guard": guard}, headers={"Origin": "https://other.example"}),
        browser.post(form, data={"closed": "yes", "guard": guard}, headers={"Sec-Fetch-Site": "same-site"}),
        browser.post(f"/contests/{contest.id}/api/rejudge"),
    ]
    assert [each.status_code for each in refused] == [403] * 5
    assert browser.post(f"{contest.path}/rejudge").status_code == 401, "the API takes no cookie"
    assert organiser.get(contest.path).json()["revision"] == 1
    assert organiser.get(contest.path).json()["taking_logs"]
    browser.post(form, data={"closed": "yes", "guard": guard})
    assert not organiser.get(contest.path).json()["taking_logs"]


@pytest.mark.parametrize("wanted", ["//other.example", "https://other.example", "/contests/\\\\other.example"])
def test_signing_in_never_leads_to_another_site(stack, wanted):
    browser = signed_in(stack, stack.admin_token)
    answer = browser.post(
        "/sign-in", data={"token": stack.admin_token, "guard": browser.cookies["qj_guard"], "next": wanted}
    )
    assert answer.headers["location"] == "/"


@pytest.mark.parametrize("path", ["/contests/none", "/contests/No/such", "/contests/none/recordings/x"])
def test_a_wrong_address_gets_a_page(public, path):
    answer = public.get(path)
    assert (answer.status_code, "Not found" in answer.text) == (404, True)


@pytest.mark.parametrize(
    "wrong",
    [
        '[checking]\ntolerance = "2m"\nbusted_call = "nobody" # here',
        "[[flags]] # here\nclause = '1'",
        "\nwhat = = 1 # here\n\n",
        "[repeats]\nonce = 1 # here",
    ],
)
def test_a_fault_in_the_rules_is_shown_at_its_line(wrong):
    source = rules_text(wrong) + "\n"
    with pytest.raises(RulesError) as error:
        parse_rules(source)
    assert source.split("\n")[line_of(source, *error.value.faults[0]) - 1].endswith("# here")
