"""No result moves unseen."""

import pytest

from served import bearer, pdf_text
from trials import A, B, C

X, Y = "UA9XXX", "UA9YYY"


def test_made_up_logs_that_get_an_entrant_removed_block_publishing_until_their_flags_are_closed(new_trial):
    trial = new_trial('removals = [{ kind = "removed_qsos", percent = 30 }]')
    for call, qsos in {A: {10: B, 20: C, 40: X, 50: Y}, B: {10: A, 30: C}, C: {20: A, 30: B}}.items():
        trial.upload(trial.worked(call, qsos))
    assert (trial.scores()[A], trial.flags()) == (2, [])
    for call, other in ((X, Y), (Y, X)):  # they bear each other out
        trial.upload(trial.worked(call, {5: other}))
    trial.close()
    flags = trial.flags()
    assert (trial.scores()[A], trial.blockers("preliminary")) == ("removed", ["open_flags"])
    assert [(each["call"], each["costs"]) for each in flags] == [
        (call, [{"call": A, "qsos": 1, "removed": True}]) for call in (X, Y)
    ]
    assert trial.http.post(f"{trial.path}/editions", json={"kind": "preliminary"}).json()["code"] == "blocked"
    for flag in flags:
        trial.post(f"flags/{flag['id']}/close", reason="Confirmed by phone.")
    assert trial.blockers() == []


def test_a_ruling_survives_rules_that_spell_a_call_otherwise(trial):
    trial.upload(trial.worked(A, {10: f"{B}/P", 20: C}))
    token = trial.upload(trial.worked(f"{B}/P", {10: A}))["entry_token"]
    trial.upload(trial.worked(C, {20: A}))
    trial.strike_first_qso(A)
    trial.post("rulings", action="checklog", call=f"{B}/P", reason="So decided.")
    trial.add_to_rules('checking = { ignored_suffixes = ["QRP", "P"] }').raise_for_status()
    assert trial.scores() == {A: 1, B: "checklog", C: 1}
    assert trial.upload(trial.worked(f"{B}/P", {10: A}, "CLUB: Волна"), token)["state"] == "current"


def test_rules_that_would_make_one_entry_of_two_are_refused(trial):
    trial.load(trial.edi(A, "3.5 MHz"))
    trial.load(trial.edi(f"{A}/P", "7 MHz"))
    assert trial.add_to_rules('checking = { ignored_suffixes = ["P"] }').json()["code"] == "logs_unreadable"


def test_a_strike_follows_its_qso_a_minute_on_and_the_archive_verifies(trial):
    token = trial.enter_three()
    trial.strike_first_qso(A)
    trial.upload(trial.worked(A, {10: B, 20: C}).replace(b" 1610 ", b" 1611 "), token)
    assert (trial.scores()[A], [each["kind"] for each in trial.flags()]) == (1, ["ruling_followed"])
    assert trial.verifies(trial.publish("final"))


def test_a_ruling_that_cannot_follow_blocks_the_final_edition_only(trial):
    token = trial.enter_three()
    trial.strike_first_qso(A)
    trial.upload(trial.worked(A, {20: C}), token)
    trial.close()
    [lapsed] = [each for each in trial.flags() if each["kind"] == "ruling_lapsed"]
    assert (trial.blockers("preliminary"), trial.blockers()) == ([], ["open_flags"])
    trial.post(f"flags/{lapsed['id']}/close", reason="He took the QSO out himself.")
    assert trial.blockers() == []


def test_what_a_judge_did_to_the_files_is_in_the_report_and_the_protocol(new_trial):
    trial = new_trial(days_ago=7)
    token = trial.enter_three()
    trial.settle(trial.upload(trial.worked(A, {10: B, 20: C}, "CLUB: Волна"), token), in_time=True)
    trial.settle(trial.upload(trial.worked(A, {10: B})), "dismiss")
    trial.settle({"submission": trial.get("submissions", call=C)["items"][0]["id"]}, "dismiss")
    trial.publish()
    report = trial.seen_by(None, f"entries/{A}/report", format="json").json()
    assert [each["action"] for each in report["file_actions"]] == ["replaced", "excused", "rejected"]
    assert "Опоздавший файл признан присланным в срок" in trial.seen_by(None, f"entries/{A}/report", lang="ru").text
    protocol = pdf_text(trial.seen_by(None, "protocol"))
    assert all(
        each in protocol for each in ("The log was replaced", "counted as sent in time", f"{C} A file was taken out")
    )


@pytest.mark.parametrize("wait", [{}, {"wait": 1}])
def test_published_results_stop_being_current_the_moment_a_ruling_is_accepted(trial, wait):
    trial.enter_three()
    for call in (A, B, C):
        trial.publish()
        assert trial.seen_by(None, "results", **wait).json()["current"]
        trial.post("rulings", action="penalty", call=call, points=1, reason="A wide signal.")
        assert not trial.seen_by(None, "results", **wait).json()["current"]


def test_a_screenshot_or_a_rejudging_leaves_the_final_results_current(trial):
    token = trial.enter_three()
    trial.publish("final")
    trial.public.post(
        f"{trial.path}/entries/{A}/screenshots", content=b"\xff\xd8\xff", headers=bearer(token)
    ).raise_for_status()
    trial.post("rejudge")
    trial.scores()
    assert trial.seen_by(None, "results", wait=1).json()["current"]


def test_rules_that_name_a_key_twice_are_judged(trial):
    trial.enter_three()
    trial.add_to_rules('multipliers = [{ of = "station", per = ["band", "band"] }]').raise_for_status()
    assert trial.scores()[A] == 4


@pytest.mark.parametrize("filed_at", ["0001-01-01T00:00:00+03:00", "9999-12-31T23:59:00-03:00"])
def test_no_date_on_a_protest_keeps_the_protocol_from_being_printed(trial, filed_at):
    trial.enter_three()
    trial.publish()
    protest = {"call": A, "by": B, "text": "I object.", "filed_at": filed_at}
    assert trial.http.post(f"{trial.path}/protests", json=protest).status_code == 422
    assert trial.http.get(f"{trial.path}/protocol").is_success


def test_an_accomplice_does_not_hide_made_up_logs(new_trial):
    trial = new_trial('removals = [{ kind = "removed_qsos", percent = 30 }]')
    logs = {
        A: {10: B, 20: C, 40: X, 50: Y},
        B: {10: A, 30: C, 7: X, 8: Y},
        C: {20: A, 30: B},
        X: {5: Y, 7: B},
        Y: {5: X, 8: B},
    }
    for call, qsos in logs.items():
        trial.upload(trial.worked(call, qsos))
    assert [(each["call"], each["blocks"]) for each in trial.flags()] == [
        (call, ["preliminary", "final"]) for call in (X, Y)
    ]
