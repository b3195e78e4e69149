"""Whose log it is."""

import pytest

from bundles import zipped
from installations import eventually
from trials import CHILD, A, B, C


def test_once_results_are_published_nothing_that_an_entrant_sends_changes_them(trial):
    token, spare = trial.enter_three(), trial.worked(A, {10: B, 25: "UA9ZZZ"})
    trial.upload(spare)
    trial.publish()
    assert trial.upload(trial.worked(A, {20: C}), token)["code"] == "intake_closed"
    assert trial.upload(spare, token)["state"] == "kept_aside"
    assert (trial.scores(), trial.get("")["phase"]) == ({A: 2, B: 2, C: 2}, "preliminary")


def test_the_intake_cannot_be_reopened_in_the_moment_after_publishing(trial, organiser):
    trial.enter_three()
    trial.publish("final")
    assert organiser.patch(trial.path, json={"closed": False}).status_code == 409
    assert trial.get("")["phase"] == "final"


def test_after_the_ranked_deadline_only_a_first_log_is_taken_without_a_judge(new_trial):
    trial = new_trial(days_ago=7)
    token = trial.enter_three()
    first = trial.upload(trial.edi("UA9DDD", "3.5 MHz"))
    assert (first["state"], first["checklog"]) == ("current", True)
    before = trial.scores()
    later = [
        trial.upload(trial.worked(A, {10: B}), token),
        trial.upload(trial.edi("UA9DDD", "3.5 MHz", C), first["entry_token"]),
        trial.upload(trial.edi("UA9DDD", "7 MHz"), first["entry_token"]),
    ]
    assert ([each["aside_because"] for each in later], trial.scores()) == (["late"] * 3, before)
    assert not trial.settle(later[0], in_time=True)["new_sender"]
    assert (trial.scores()[A], trial.seen_by(token, "me").json()["call"]) == (1, A)


def by_upload(trial, data):
    trial.load(data)


def by_import(trial, data):
    trial.load(zipped({"a.log": data}), "logs/batch")


def by_accepting(trial, data):
    trial.settle(trial.upload(data))


def by_sending_what_was_kept_aside(trial, data):
    trial.upload(data)
    trial.load(data)


def by_going_back_to_an_older_letter(trial, data):
    older = trial.send(data).json()
    assert (older["state"], trial.get("submissions", state="kept_aside")["total"]) == ("kept_aside", 1)
    trial.settle(older)


def by_accepting_what_was_dismissed(trial, data):
    trial.settle(receipt := trial.upload(data), "dismiss")
    trial.settle(receipt)


def by_dismissing_the_first(trial, data):
    trial.settle({"submission": trial.get("submissions")["items"][0]["id"]}, "dismiss")
    assert trial.upload(data)["entry_token"]


def by_giving_out_a_token(trial, data):
    trial.upload(data, trial.post("tokens", role="entrant", name=A, call=A)["token"])


def by_giving_out_a_token_for_what_was_kept_aside(trial, data):
    trial.upload(data)
    by_giving_out_a_token(trial, data)


@pytest.mark.parametrize("route", [each for name, each in dict(globals()).items() if name.startswith("by_")])
def test_a_squatter_is_shut_out_by_every_route(trial, route):
    squatter = trial.upload(trial.worked(A, {5: "UA9ZZZ"}))["entry_token"]
    route(trial, trial.worked(A, {10: B, 20: C}, CHILD))
    assert trial.upload(trial.worked(A, {6: "UA9ZZZ"}), squatter)["code"] == "bad_token"
    trial.publish()
    assert trial.entry(A)["operators"][0]["surname"] == "Секретова"
    assert "Секретова" not in trial.shown_to(squatter, A)
    eventually(lambda: trial.get("tokens", call=A)["items"][0]["revoked_at"])


def test_a_judge_s_file_for_another_band_shuts_the_squatter_out_too(trial):
    squatter = trial.upload(trial.edi(A, "7 MHz"))["entry_token"]
    receipt = trial.load(trial.edi(A, "3.5 MHz"))
    assert [trial.seen_by(each, "submissions").status_code for each in (squatter, receipt["entry_token"])] == [401, 200]
    ownership = trial.get(f"entries/{A}/ownership")
    assert (receipt["new_sender"], ownership["vouched_by"], len(ownership["files"])) == (True, "organiser", 2)


def test_a_judge_may_say_that_the_file_is_the_owner_s(trial):
    token = trial.enter_three()
    assert trial.load(trial.worked(A, {10: B}), same_sender=True)["entry_token"] is None
    assert trial.upload(trial.worked(A, {20: C}), token)["state"] == "current"


def test_an_owner_reads_no_file_that_another_sent_under_the_call(trial):
    token = trial.enter_three()
    trial.send(trial.worked(A, {10: B}, CHILD))  # an older letter, which does not count
    trial.public.post(f"{trial.path}/logs?name=Секретова.log", content=trial.worked(A, {20: C}, CHILD))
    assert "Секретова" not in trial.shown_to(token, A)


@pytest.mark.parametrize(
    ("call", "sent_as"), [(A, A), (f"{A}/M", None), (f"DL/{A}", None), (f"{A}/P/QRP", None), ("UA9QQQ", A)]
)
def test_a_stranger_s_log_under_another_spelling_leaves_the_entry_alone(trial, call, sent_as):
    for data in (trial.worked(f"{A}/P", {10: B, 20: C}, sent_as=A), trial.worked(B, {10: A}), trial.worked(C, {20: A})):
        trial.upload(data)
    receipt = trial.upload(trial.worked(call, {5: "UA9ZZZ"}, sent_as=sent_as))
    assert (receipt["aside_because"], receipt["entry_token"]) == ("no_token", None)
    assert trial.scores() == {f"{A}/P": 2, B: 1, C: 1}


def test_a_stranger_s_file_for_another_band_leaves_the_entry_alone(trial):
    trial.upload(trial.edi(A, "3.5 MHz"))
    assert trial.upload(trial.edi(A, "7 MHz"))["aside_because"] == "no_token"


def test_an_owner_corrects_the_spelling_and_keeps_the_entry_with_its_rulings(trial):
    token = trial.upload(trial.worked(f"{A}/P", {10: B, 20: C}))["entry_token"]
    trial.post("rulings", action="remove", call=f"{A}/P", reason="So decided.")
    assert trial.upload(trial.worked(A, {10: B, 20: C}), token)["state"] == "current"
    assert (trial.scores(), trial.seen_by(token, "me").json()["call"]) == ({A: "removed"}, A)


def test_a_repeat_with_the_same_key_gets_a_working_token_and_nobody_else_does(trial):
    data = trial.worked(A, {10: B})
    tokens = [trial.upload(data, key="lost")["entry_token"] for _ in range(8)]
    assert [trial.seen_by(each, f"entries/{A}/log").status_code for each in (tokens[0], tokens[-1])] == [200, 200]
    assert trial.get("tokens")["total"] == 5
    assert [trial.upload(data, key=key)["entry_token"] for key in (None, "guess", "guess")] == [None] * 3
    trial.load(trial.worked(A, {20: C}))
    assert trial.upload(data, key="lost")["entry_token"] is None


def test_the_bytes_of_an_imported_log_earn_a_stranger_no_token(trial):
    trial.load(zipped({"a.log": (data := trial.worked(A, {10: B}))}), "logs/batch")
    assert trial.upload(data, key="mine")["entry_token"] is None


def test_a_token_given_out_before_the_first_log_stays_the_owner_s(trial):
    token = trial.post("tokens", role="entrant", name=A, call=A)["token"]
    assert trial.upload(trial.worked(A, {5: "UA9ZZZ"}))["entry_token"] is None
    assert trial.upload(trial.worked(A, {10: B}), token)["state"] == "current"


def test_a_stranger_does_not_inherit_what_the_judges_know_of_a_dismissed_entry(trial):
    first = trial.upload(trial.worked(A, {10: B}))
    trial.post(
        "rulings", action="correct", call=A, reason="By phone.", correction={"operators": [{"surname": "Секретова"}]}
    )
    trial.settle(first, "dismiss")
    assert trial.upload(trial.worked(A, {5: C}))["aside_because"] == "no_token"
    assert trial.upload(trial.worked(A, {20: C}), first["entry_token"])["state"] == "current"


def test_an_older_letter_with_the_owner_s_qsos_needs_no_judge(trial):
    trial.upload(trial.worked(A, {10: B, 20: C}))
    assert trial.send(trial.worked(A, {10: B})).json()["state"] == "replaced"
