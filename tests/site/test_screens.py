"""Every kind of page, in both languages and at both widths, in real Chromium."""

import io
import re
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from browsing import as_file, faults_at, press, sign_in
from bundles import zipped
from qsojudge.simulator import simulate
from served import Served, start_of_a_contest
from sounds import SAMPLE, SAMPLE_LOG
from trials import A

PANEL = [{"position": "Главный судья", "name": "Образцов П. П.", "category": "ССВК", "region": "Ставропольский край"}]


def crawl(page, *starts):
    """Follows links, to one page of each kind. A link that is offered must work."""
    waiting, seen, faults = list(starts), set(), []
    while waiting:
        url = urlsplit(waiting.pop())
        kind = re.sub(r"^/contests/[^/]+|(?<=entries/)[^/]+|(?<=/)[0-9]+", "", url.path) or "/home"
        kind += next((f" {each}" for each in ("line", "table", "edition") if f"{each}=" in url.query), "")
        if kind in seen or ("lang=" in url.query and "/api/" not in url.path):
            continue
        seen.add(kind)
        if "/api/" in url.path:
            status = page.request.get(url.geturl()).status
        else:
            page.goto("about:blank")
            status = page.goto(url.geturl()).status
            waiting += [
                each
                for each in page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")
                if starts[0] in each
            ]
            faults += faults_at(page, kind)
        faults += [f"{kind}: answers {status}"] * (status != 200)
    return faults, seen


def busy_contest(organiser, public, template):
    """With a file kept aside, a ruling, two editions, and protests in each state."""
    contest = Served(organiser, template, start_of_a_contest())
    files = simulate(contest.rules, logs=14, qsos=20, fault_rate=0.3).files
    receipts = [contest.send(file.data).json() for file in files[1:]]
    public.post(f"{contest.path}/logs", content=files[1].data + b"\n")
    call = receipts[-1]["call"]
    lost = [each["line"] for each in contest.entry(call)["qsos"] if each["verdict"] not in ("unreadable", "excluded")]
    organiser.patch(contest.path, json={"closed": True, "panel": PANEL})
    for flag in contest.get("flags", wait=60)["items"]:
        if flag["blocks"]:
            contest.post(f"flags/{flag['id']}/close", reason="Рассмотрено.")
    contest.post("editions?wait=60", kind="preliminary", protest_days=5)
    contest.post("rulings", action="penalty", call=call, percent=50, reason="По аудиозаписи.")
    contest.post("editions?wait=60", kind="preliminary", protest_days=5)
    for line in lost[:2]:
        contest.post("protests", by=call, call=call, line=line, text="Связь была.")
    contest.post("protests/1/decide", state="upheld", decision="Связь слышна.")
    return contest, files


@pytest.mark.parametrize(("locale", "template"), [("ru-RU", "north-caucasus-2017"), ("en-GB", "region-2019")])
def test_every_page_is_readable_and_every_link_works(stack, organiser, public, visitor, locale, template):
    contest, files = busy_contest(organiser, public, template)
    page, home = sign_in(visitor(locale), contest, stack.admin_token), f"/contests/{contest.id}"
    faults, seen = crawl(page, home, "/new", f"{home}/sign-in")
    assert {"/desk", "/lines", "/publish", "/entries//rule line", "/type", "/api/protocol"} <= seen

    page.goto(f"{home}/send")
    page.locator("[type=file]").set_input_files(as_file("log.txt", files[0].data))
    page.wait_for_selector("#confirm")
    faults += faults_at(page, "receipt")
    page.locator("#confirm button").click()
    faults += faults_at(page, "sent")
    page.goto(f"{home}/setup")
    shorter = b"\n".join(files[2].data.split(b"\n")[:-4])
    page.locator("[name=file]").set_input_files(
        as_file("logs.zip", zipped({"a.log": shorter, "b.txt": b"73", "c.log": files[3].data}))
    )
    page.locator("[name=received_at]").fill(f"{contest.rules.end + timedelta(minutes=5):%Y-%m-%dT%H:%M}")
    page.locator("[action$=import] button").click()
    page.wait_for_selector("#totals")
    faults += faults_at(page, "imported")
    page.goto(f"{home}/lines")
    page.locator("[data-all]").check()
    page.locator("#picked [name=reason]").fill("По аудиозаписи.")
    page.locator("[value=credit]").click()
    page.wait_for_selector("[name=apply]")
    faults += faults_at(page, "lines ticked")
    assert not faults, "\n".join(faults)


def test_an_empty_contest_offers_nothing_that_fails(stack, organiser, visitor):
    contest = Served(organiser, "ural-2026")
    page = sign_in(visitor("ru-RU"), contest, stack.admin_token)
    for path in ("desk", "publish", "results", "lines"):
        page.goto(f"/contests/{contest.id}/{path}")
        for href in page.locator("main a[href^='/']").evaluate_all("all => all.map(a => a.href)"):
            assert (href, page.request.get(href).status) == (href, 200)


def test_the_listening_room_and_the_list_of_contests_are_readable(stack, organiser, visitor):
    contest = Served(organiser, "vogel-2025")
    contest.send(SAMPLE_LOG.read_bytes())
    number = organiser.post(f"{contest.path}/entries/UA3DQX/recordings", content=SAMPLE.read_bytes()).json()["id"]
    page = sign_in(visitor("ru-RU"), contest, stack.admin_token)
    page.goto(f"/contests/{contest.id}/recordings/{number}")
    expect(page.locator(".queue tbody tr")).to_have_count(6, timeout=120_000)
    expect(page.locator("#progress")).to_have_count(0, timeout=120_000)
    faults = faults_at(page, "room")
    page.goto("/")
    assert faults + [each for each in faults_at(page, "contests") if "English" not in each] == []  # other tests' titles


def test_a_printed_standing_has_all_its_rows(stack, trial, visitor):
    calls = [f"UA9A{letter}A" for letter in "BCDEFGHIJKLM"]
    for call in calls:
        trial.upload(trial.worked(call, {10: A}))
    trial.publish()
    page = visitor()
    page.goto(f"/contests/{trial.id}/results")
    expect(page.locator("tbody tr:visible")).to_have_count(10)
    printed = " ".join(each.extract_text() for each in PdfReader(io.BytesIO(page.pdf())).pages)
    assert [call for call in calls if call not in printed] == []


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/nothing", 404),
        ("{home}/api/protocol", 403),
        ("{home}/api/editions/x/archive", 404),
        ("{home}/flags/close", 404),
        ("/sign-out", 404),
    ],
)
def test_a_browser_never_gets_a_problem_document(trial, visitor, path, status):
    trial.enter_three()
    trial.scores()
    page = visitor("ru-RU")
    answer = page.goto(path.format(home=f"/contests/{trial.id}"))
    assert (answer.status, answer.headers["content-type"]) == (status, "text/html; charset=utf-8")
    assert re.search("[а-я]", page.get_by_role("alert").inner_text())
    assert trial.public.get("/v1/nothing", headers={"accept": "text/html"}).json()["code"] == "not_found"


def test_a_log_with_no_readable_qso_is_explained(trial, visitor):
    page = visitor("ru-RU")
    page.goto(f"/contests/{trial.id}/send")
    page.get_by_label("Или вставьте").fill(
        f"START-OF-LOG: 3.0\nCALLSIGN: {A}\nQSO: 3520 CW 2026-13-45 9999 {A} 1 UA9BBB 1"
    )
    press(page, "Проверить отчёт")
    expect(page.locator(".problem")).to_contain_text(["2026-13-45"])
