import hashlib
import json
from datetime import datetime, timedelta

import pytest

from bundles import mailbox, message, zipped
from commands import run
from logs import EDI, ERMAK
from qsojudge_domain.times import moment_in_words
from served import Served, bearer, start_of_a_contest

ONE, TWO = "+0 3620 PH 001 MO05 RA3AAA 001 KO85", "+1 3620 PH 002 MO05 RA3BBB 001 KO85"
PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


@pytest.fixture
def contest(organiser):
    """It ended yesterday, and takes logs."""
    return Served(organiser, start=start_of_a_contest())


def states(contest):
    return [each["state"] for each in contest.get("submissions")["items"]]


@pytest.mark.parametrize(
    ("template", "exchange", "ranked_until", "last"),
    [
        ("ural-2026", "001 MO05", "2026-04-30T23:59Z", "2026-05-05T23:59Z"),
        ("tatarstan-vhf-2026", "001 LO45NS", "2026-04-13T13:59Z", None),
        ("vogel-2025", "1 001", "2025-11-22T23:59Z", "2025-11-30T23:59Z"),
        ("region-2019", "14001", "2019-02-21T23:59Z", "2019-02-26T23:59Z"),
        ("north-caucasus-2017", "59 001", "2017-12-09T23:59Z", "2017-12-16T23:59Z"),
    ],
)
def test_each_deadline_a_minute_before_in_its_last_second_and_a_minute_after(
    organiser, template, exchange, ranked_until, last
):
    contest = Served(organiser, template)
    moments = [
        datetime.fromisoformat(each) + timedelta(seconds=shift)
        for each in (ranked_until, last or "2040-01-01T00:00Z")
        for shift in (-60, 59, 60)
    ]
    answers = [
        contest.send(contest.log(f"UA9AA{letter}", f"+0 3620 PH {exchange} RA3AAA {exchange}"), at)
        for letter, at in zip("ABCDEF", moments, strict=True)
    ]
    late = [
        each["call"]
        for each in contest.get("results", wait=60)["entries"]
        if "late" in [why["code"] for why in each["reasons"]]
    ]
    assert late == ["UA9AAC", "UA9AAD", "UA9AAE"] + ["UA9AAF"] * (last is None)
    assert [answer.status_code for answer in answers] == [201] * 5 + [409 if last else 201]
    if last:
        assert answers[-1].json()["code"] == "deadline_passed"
        assert all(
            moment_in_words(datetime.fromisoformat(each)).en in answers[-1].json()["detail"]
            for each in (ranked_until, last)
        )


def test_a_new_file_replaces_the_old_and_every_version_is_kept_byte_for_byte(contest, public):
    files = [contest.log("UA9AAA", "NAME: Пётр", ONE).decode().encode("cp1251"), contest.log("UA9AAA", ONE, TWO)]
    token = bearer(public.post(f"{contest.path}/logs", content=files[0]).json()["entry_token"])
    assert public.post(f"{contest.path}/logs", content=files[1], headers=token).status_code == 201
    assert (states(contest), contest.entry("UA9AAA")["claimed_qsos"]) == (["replaced", "current"], 2)
    for version, data in zip(
        public.get(f"{contest.path}/submissions", headers=token).json()["items"], files, strict=True
    ):
        assert public.get(f"{contest.path}/submissions/{version['id']}/file", headers=token).content == data
        assert version["sha256"] == hashlib.sha256(data).hexdigest()

    public.post(f"{contest.path}/logs", content=files[0], headers=token)
    assert contest.entry("UA9AAA")["claimed_qsos"] == 1


def test_without_the_token_a_file_is_kept_aside_and_nothing_is_overwritten(contest, public):
    token = bearer(public.post(f"{contest.path}/logs", content=contest.log("UA9AAA", ONE)).json()["entry_token"])
    other = bearer(public.post(f"{contest.path}/logs", content=contest.log("UA9BBB", ONE)).json()["entry_token"])
    aside = public.post(f"{contest.path}/logs", content=contest.log("UA9AAA", ONE, TWO), headers=other)
    assert (aside.status_code, aside.json()["aside_because"], aside.json()["entry_token"]) == (202, "no_token", None)
    assert contest.entry("UA9AAA")["claimed_qsos"] == 1
    assert public.get(f"{contest.path}/submissions/{aside.json()['submission']}/file", headers=token).status_code == 403

    assert (
        public.post(f"{contest.path}/logs", content=contest.log("UA9AAA", ONE, TWO), headers=token).status_code == 201
    )
    assert (states(contest), contest.entry("UA9AAA")["claimed_qsos"]) == (["replaced", "current", "current"], 2)


def test_a_broken_file_never_replaces_a_good_one(contest):
    contest.send(contest.log("UA9AAA", ONE))
    assert contest.send(contest.log("UA9AAA", "no line at all")).json()["code"] == "no_readable_qsos"
    assert contest.send(contest.log("UA9AAA", ONE, "garbled", "garbled too")).json()["aside_because"] == "broken"
    assert contest.entry("UA9AAA")["claimed_qsos"] == 1


def test_a_late_file_replaces_one_sent_in_time_only_if_a_judge_says_so(contest):
    contest.send(contest.log("UA9AAA", ONE))
    late = contest.send(contest.log("UA9AAA", ONE, TWO), contest.rules.end + timedelta(days=7)).json()
    assert (late["aside_because"], contest.entry("UA9AAA")["claimed_qsos"]) == ("late", 1)
    for in_time, status in ((False, "checklog"), (True, "ranked")):
        contest.post(
            f"submissions/{late['submission']}/settle",
            decision="accept",
            reason="The mail server was down.",
            in_time=in_time,
        )
        assert [contest.entry("UA9AAA")[key] for key in ("claimed_qsos", "status")] == [2, status]


def test_the_same_bytes_or_the_same_key_make_one_submission(contest, public):
    log, key = contest.log("UA9AAA", ONE), {"Idempotency-Key": "k1"}
    first, again = (public.post(f"{contest.path}/logs", content=log, headers=headers).json() for headers in (key, {}))
    assert (again["submission"], again["duplicate"], again["entry_token"]) == (first["submission"], True, None)

    token = bearer(first["entry_token"])
    assert (
        public.post(f"{contest.path}/logs", content=log + b"\n", headers=key | token).json()["code"]
        == "idempotency_key_reused"
    )
    public.post(f"{contest.path}/logs", content=log + b"\n", headers=token)
    assert (
        public.post(f"{contest.path}/logs", content=log, headers=key | token).json()["submission"]
        == first["submission"]
    )
    assert states(contest) == ["replaced", "current"]


def test_a_dry_run_stores_nothing_and_answers_in_the_language_asked_for(contest, public):
    report = public.post(
        f"{contest.path}/logs/validate", content=ERMAK, headers={"Accept-Language": "de, ru;q=0.9, en;q=0.5"}
    ).json()
    assert (report["call"], report["problems"][0]["code"], states(contest)) == ("UA9AAA", "out_of_period", [])
    assert "вне времени соревнования" in report["problems"][0]["message"]


def test_the_public_list_shows_which_logs_have_come_and_nothing_personal(contest, public):
    contest.send(ERMAK)
    contest.send(ERMAK.replace("UA9AAA", "UA9BBB"))
    page = public.get(f"{contest.path}/logs", params={"limit": 1})
    assert ([each["call"] for each in page.json()["items"]], page.json()["total"], page.json()["next_offset"]) == (
        ["UA9AAA"],
        2,
        1,
    )
    assert not any(private in page.text for private in ("Образцов", "1980", "example.org"))


def test_a_request_past_the_limit_is_refused_with_or_without_a_declared_length(contest, public):
    for body in (bytes(10_000_001), (bytes(1_000_000) for _ in range(11))):
        answer = public.post(f"{contest.path}/logs", content=body)
        assert (answer.status_code, answer.json()["code"]) == (413, "too_large")


def test_a_mailbox_is_imported_by_its_dates_in_any_order_and_twice_changes_nothing(organiser):
    contest = Served(organiser)
    newer, older = contest.log("UA9AAA", ONE, TWO), contest.log("UA9AAA", ONE)
    mail = mailbox(
        message("28 Apr 2026 12:00 +0000", {"new.log": newer, "photo.png": PNG}),
        message("27 Apr 2026 12:00 +0000", {"old.zip": zipped({"old.log": older})}),
        message("6 May 2026 12:00 +0000", {"late.log": contest.log("UA9BBB", ONE)}),
    )
    for _ in range(2):
        outcomes = organiser.post(f"{contest.path}/logs/batch", content=mail).json()
        assert [each["code"] or each["receipt"]["state"] for each in outcomes] == [
            "current",
            "not_a_log",
            "replaced",
            "deadline_passed",
        ]
    assert (states(contest), contest.entry("UA9AAA")["claimed_qsos"]) == (["current", "replaced"], 2)


def test_submit_posts_a_folder_and_joins_a_stations_edi_files_with_the_token_it_earns(stack, organiser, tmp_path):
    contest = Served(organiser, "tatarstan-vhf-2026", start_of_a_contest(days_ago=0, hour=0))
    (tmp_path / "bands.zip").write_bytes(zipped({"2m.edi": EDI, "70cm.edi": EDI.replace("145 MHz", "432 MHz")}))
    (tmp_path / "notes.txt").write_text("hello")
    done = run("submit", contest.id, tmp_path, "--url", stack.url, "--json")
    assert (done.exit_code, [each["code"] for each in json.loads(done.stdout_bytes)]) == (1, [None, None, "not_a_log"])
    assert contest.entry("RA4PAA")["claimed_qsos"] == 4
    assert "There is no contest nowhere" in run("submit", "nowhere", tmp_path, "--url", stack.url).stderr


def test_an_entry_is_downloaded_clean_and_can_be_sent_back_as_json(organiser):
    contest = Served(organiser)
    contest.send(ERMAK.lower().replace("3621", "3.621").encode("cp866"))
    clean = organiser.get(f"{contest.path}/entries/UA9AAA/log").text
    assert "OPERATORS: Образцов, Пётр, Петрович, 15.01.1980, КМС, UA9AAA, 1" in clean
    assert "QSO:  3621 PH 2026-04-25 1605 UA9AAA        001 MO05   RA9CKM        007 MO06" in clean
    receipt = contest.send(json.dumps(contest.get("entries/UA9AAA/log", format="json"))).json()
    assert (receipt["format"], receipt["claimed_qsos"], receipt["problems"]) == ("json", 2, [])


def test_an_entrant_attaches_a_screenshot_that_others_cannot_see(contest, public):
    own, other = (
        bearer(public.post(f"{contest.path}/logs", content=contest.log(call, ONE)).json()["entry_token"])
        for call in ("UA9AAA", "UA9BBB")
    )
    route = f"{contest.path}/entries/UA9AAA/screenshots"
    assert public.post(route, content=b"<svg onload=alert(1)>", headers=own).json()["code"] == "not_an_image"
    assert public.post(route, content=PNG, headers=other).status_code == 403
    picture = f"{contest.path}/screenshots/{public.post(route, content=PNG, headers=own).json()['id']}"
    assert (contest.http.get(picture).content, public.get(picture, headers=other).status_code) == (PNG, 403)
