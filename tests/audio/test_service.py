import pytest

from contests import rules_with
from installations import eventually
from served import Served
from sounds import encoded, noise

RULES = """
flags = [{ kind = "recording_owed", leaders = { standings = ["overall"], places = 1 }, by = { days = 1 } }]
[recordings]
megabytes = 3
named_after_call = true
channel_for_each_radio = true
thresholds = { absent = { percent = 15 }, two_signals = { count = 0 } }
"""
CALLS = [f"UA9BB{letter}" for letter in "ABCDEFGH"]
QSOS = [f"+{at // 2} {(3520, 7020)[at % 2]} CW {at + 1} {call} 1" for at, call in enumerate(CALLS)]
SOUND = encoded(noise(100, channels=1), "mp3", "mp3")


@pytest.fixture
def contest(organiser):
    served = Served(organiser, rules_with(RULES))
    served.send(served.log("UA9AAA", *QSOS))
    for at, call in enumerate(CALLS):
        served.send(served.log(call, f"+{at // 2} {(3520, 7020)[at % 2]} CW 1 UA9AAA {at + 1}"))
    return served


def upload(contest, data=SOUND, name="ua9aaa.mp3", headers=None, **params):
    url = f"{contest.path}/entries/UA9AAA/recordings"
    return contest.http.post(url, files={"file": (name, data)}, params=params, headers=headers)


def analysed(contest, **params):
    return contest.get(f"recordings/{upload(contest, **params).raise_for_status().json()['id']}", wait=60)


def flags(contest):
    return {each["kind"] for each in contest.get("flags", wait=60)["items"]}


def test_the_judges_are_told_what_is_wrong_with_a_recording(contest):
    assert flags(contest) == {"recording_owed"}
    review = analysed(contest, name="contest.mp3")
    wrong = {"recording_late", "recording_name", "recording_mono", "recording_short"}
    assert {each["kind"] for each in review["remarks"]} == wrong
    assert (review["analysis"]["not_searched"], review["analysis"]["start"]) == (None, None)
    assert {each["finding"] for each in review["analysis"]["qsos"]} == {"not_found"}
    eventually(lambda: flags(contest) == {"recording_owed", *wrong})
    assert contest.entry("UA9AAA")["score"] == 8, "the machine removes nothing"


def test_a_recording_sent_in_time_is_no_longer_owed(contest):
    first = upload(contest, received_at=contest.rules.end.isoformat()).json()
    assert upload(contest).json()["id"] == first["id"]
    eventually(lambda: "recording_owed" not in flags(contest))


def test_a_refused_file_leaves_nothing_behind(contest, stack):
    before = set(stack.data.glob("recordings/*"))
    refusals = [upload(contest, data) for data in (b"no sound" * 99, bytes(3_100_000), encoded(noise(3))[:200])]
    assert [(each.status_code, each.json()["code"]) for each in refusals] == [
        (422, "not_audio"),
        (413, "too_large"),
        (422, "undecodable"),
    ]
    assert (set(stack.data.glob("recordings/*")), contest.get("recordings")["total"]) == (before, 0)


def test_a_recording_is_private_until_it_is_published(contest, public):
    number = upload(contest, headers=contest.token("entrant", "UA9AAA")).json()["id"]
    at = f"{contest.path}/recordings"
    assert (public.get(at).json()["items"], public.get(f"{at}/{number}/file").status_code) == ([], 403)
    contest.http.patch(f"{at}/{number}", json={"published": True}).raise_for_status()
    assert public.get(f"{at}/{number}/file").content == SOUND
    assert public.get(f"{at}/{number}/file", headers={"Range": "bytes=5-9"}).content == SOUND[5:10]


def test_one_qso_placed_by_hand_places_the_others(contest):
    at = f"recordings/{analysed(contest)['id']}"
    contest.post(f"{at}/align", line=3, at=10)
    analysis = contest.get(at, wait=60)["analysis"]
    assert (analysis["start"], analysis["aligned"]) == ("2026-04-25T16:00:20Z", "by_hand")
    assert analysis["qsos"][2]["listen_from"] == 10
    assert contest.http.get(f"{contest.path}/{at}/clip", params={"line": 5}).content[:4] == b"RIFF"
    assert len(contest.get(f"{at}/waveform")["peaks"]) == 1


def test_11_4_an_absent_qso_loses_its_points_and_too_many_raise_a_flag(contest):
    at = f"recordings/{analysed(contest)['id']}"
    contest.post("entries/UA9AAA/marks", line=3, mark="absent")
    assert contest.entry("UA9AAA")["score"] == 7
    assert not any(each["exceeded"] for each in contest.get(at)["counts"])
    assert 3 not in [each["line"] for each in contest.get(f"{at}/queue")["items"]]
    contest.post("entries/UA9AAA/marks", line=4, mark="absent")
    eventually(lambda: "recording_absent" in flags(contest))
    assert (contest.entry("UA9AAA")["score"], contest.entry("UA9AAA")["status"]) == (6, "ranked")

    contest.send(contest.log("UA9AAA", "CLUB: One more line", *QSOS))
    eventually(lambda: [each["line"] for each in contest.get("entries/UA9AAA/marks")["items"]] == [4, 5])
    contest.post("entries/UA9AAA/marks", line=5, mark="present")
    assert contest.entry("UA9AAA")["score"] == 7
    eventually(lambda: "recording_absent" not in flags(contest))


def test_9_3_two_signals_need_the_committee_s_own_recording(contest):
    mark = {"line": 3, "mark": "two_signals", "evidence": analysed(contest)["id"]}
    assert contest.http.post(f"{contest.path}/entries/UA9AAA/marks", json=mark).json()["code"] == "no_evidence"
    assert upload(contest, made_by="committee", headers=contest.token("entrant", "UA9AAA")).status_code == 403
    contest.post("entries/UA9AAA/marks", **mark | {"evidence": upload(contest, made_by="committee").json()["id"]})
    eventually(lambda: "recording_two_signals" in flags(contest))


def test_withdrawing_the_ruling_takes_back_the_absent_mark(contest):
    at = f"recordings/{analysed(contest)['id']}"
    contest.post("entries/UA9AAA/marks", line=3, mark="absent")
    contest.post("rulings/1/withdraw", reason="The protest is upheld.")
    contest.post(
        "entries/UA9AAA/marks", line=3, mark="two_signals", evidence=upload(contest, made_by="committee").json()["id"]
    )
    eventually(lambda: contest.get(at)["counts"][0]["count"] == 0)
    assert contest.entry("UA9AAA")["score"] == 8


def test_the_same_bytes_under_the_right_name_and_time_correct_the_first_try(contest):
    upload(contest, name="track1.mp3")
    kinds = {each["kind"] for each in analysed(contest, received_at=contest.rules.end.isoformat())["remarks"]}
    assert kinds == {"recording_mono", "recording_short"}
