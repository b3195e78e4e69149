"""One entrant's slip, on a server."""

import pytest

from contests import all_work_all, later
from served import bearer, pdf_text
from trials import CHILD, A, B, C

D, WRONG = "UA9DDD", "UA9AAX"
LOGS = all_work_all([A, B, C, D])


@pytest.fixture
def trial(new_trial):
    trial = new_trial('standings = [{ id = "all", title = "All" }]')
    for call in (B, C, D):
        trial.upload(trial.log(call, *LOGS[call]))
    return trial


def test_a_diagnosis_blocks_the_final_edition_until_its_ruling_is_made(trial):
    trial.upload(trial.log(A, *later(LOGS[A], 180)))
    trial.close()
    [flag] = trial.flags()
    assert (trial.scores()[A], trial.blockers(), trial.blockers("preliminary")) == (0, ["open_flags"], [])
    assert len(trial.post("preview", ruling=flag["ruling"])["entries"]) == 4
    ruling = trial.post("rulings", **flag["ruling"])
    assert trial.http.post(f"{trial.path}/rulings", json=flag["ruling"]).json()["code"] == "already_mended"
    assert (trial.scores(), trial.flags()) == (dict.fromkeys(LOGS, 3), [])
    assert trial.verifies(trial.publish("final"))
    assert "Log mended, time −3 h, the whole log" in pdf_text(trial.seen_by(None, "protocol", lang="en"))
    assert "1901" in trial.seen_by(None, f"entries/{B}/report").text
    trial.post(f"rulings/{ruling['id']}/withdraw", reason="Protest upheld.")
    assert trial.scores()[A] == 0


def test_a_log_that_its_sender_has_set_right_is_not_mended_twice(trial):
    token = trial.upload(trial.log(A, *later(LOGS[A], 180)))["entry_token"]
    trial.post("rulings", **trial.flags()[0]["ruling"])
    trial.upload(trial.log(A, CHILD, *later(LOGS[A], 180)), token)
    assert (trial.scores()[A], trial.flags()) == (3, [])
    trial.upload(trial.log(A, *LOGS[A]), token)
    assert (trial.scores()[A], [each["kind"] for each in trial.flags()]) == (3, ["ruling_lapsed"])
    assert trial.get("rulings")["items"][0]["state"] == "lapsed"


def test_an_entry_that_a_ruling_renames_keeps_its_owner_its_files_and_its_privacy(trial):
    token = trial.upload(trial.log(WRONG, CHILD, *LOGS[A]))["entry_token"]
    renaming = trial.post("rulings", **trial.flags()[0]["ruling"])
    assert (renaming["call"], renaming["was"], trial.seen_by(token, "me").json()["call"]) == (A, WRONG, A)
    assert [each["call"] for each in trial.get("logs", call=A)["items"]] == [A]
    assert trial.public.post(
        f"{trial.path}/entries/{A}/screenshots", content=b"\xff\xd8\xff", headers=bearer(token)
    ).is_success
    trial.post("rulings", action="strike", call=A, lines=[4, 5], reason="Not on the recording.")
    assert (trial.scores()[A], trial.get("rulings", call=A)["total"]) == (1, 2)
    assert trial.verifies(trial.publish())
    assert "Секретова" in trial.shown_to(token, A)
    trial.post("erasures", call=A)
    assert "Секретова" not in trial.shown_to(token, A)
    trial.post(f"rulings/{renaming['id']}/withdraw", reason="A mistake.")
    assert (WRONG in trial.scores(), trial.seen_by(token, "me").json()["call"]) == (True, WRONG)


def test_a_stranger_s_log_under_the_new_call_undoes_no_renaming_unseen(trial):
    trial.upload(trial.log(WRONG, *LOGS[A]))
    trial.post("rulings", **trial.flags()[0]["ruling"])
    trial.upload(trial.worked(A, {50: "UA9ZZZ"}))
    assert "ruling_lapsed" in [each["kind"] for each in trial.flags()]


@pytest.mark.parametrize("copy_first", [True, False])
def test_a_header_copied_from_a_friend_costs_neither_their_entry(new_trial, copy_first):
    trial = new_trial()
    copied, friends = trial.worked(B, {10: C}, sent_as=A), trial.worked(B, {20: C})
    trial.upload(trial.worked(C, {10: A, 20: B}))
    first, second = map(trial.upload, (copied, friends) if copy_first else (friends, copied))
    second = trial.settle(second) if copy_first else second
    assert trial.scores() == {A: 1, B: 1, C: 2}
    owners = [trial.seen_by(each["entry_token"], "me").json()["call"] for each in (first, second)]
    assert owners == ([A, B] if copy_first else [B, A])
    trial.add_to_rules("# read again")
    assert trial.scores() == {A: 1, B: 1, C: 2}


def test_an_owner_s_cabrillo_files_for_two_bands_make_one_entry(trial):
    token = trial.upload(trial.log(A, *LOGS[A]))["entry_token"]
    assert "one entry" in trial.upload(trial.log(A, f"+50 7020 CW 9 {B} 9"), token)["message"]
    assert [each["part"] for each in trial.entry(A)["qsos"]] == ["80m"] * 3 + ["40m"]
