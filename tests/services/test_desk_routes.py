"""Acting on many lines and flags, a final edition's departures, and missing logs, through the API."""

from trials import A, B, C


def test_lines_of_many_entries_are_ruled_on_together_or_not_at_all(trial):
    trial.enter_three()
    found = trial.get("qsos", worked=C.lower(), wait=60)
    lines = [{"call": each["entry"], "line": each["line"]} for each in found["items"]]
    assert [each["call"] for each in lines] == [A, B]
    assert trial.get("qsos", lost=True)["total"] == 0
    decision = {"action": "strike", "reason": "C was not on the air."}
    refused = trial.http.post(
        f"{trial.path}/rulings/lines", json=decision | {"lines": [*lines, {"call": C, "line": 99}]}
    )
    assert (refused.status_code, refused.json()["detail"][:7], trial.get("rulings")["total"]) == (422, f"{C}:", 0)
    moved = trial.post("preview", lines=decision | {"lines": lines})["entries"]
    assert {each["call"]: each["after"]["score"] for each in moved} == {A: 1, B: 1}
    assert [each["id"] for each in trial.post("rulings/lines", **decision, lines=lines)] == [1, 2]
    assert trial.scores() == {A: 1, B: 1, C: 2}
    assert trial.seen_by(None, "qsos").status_code == 401


def test_a_program_that_knows_no_departures_still_publishes_and_they_are_recorded(trial):
    trial.enter_three()
    trial.publish()
    assert [each["code"] for each in trial.get("departures")] == ["protest_window_open", "no_panel"]
    for asked in (
        {"confirmed": ["no_panel"], "reason": "In haste."},
        {"confirmed": ["protest_window_open", "no_panel"]},
    ):
        refused = trial.http.post(f"{trial.path}/editions", json={"kind": "final", **asked})
        assert (refused.status_code, refused.json()["code"]) == (409, "not_confirmed")
    edition = trial.post("editions", kind="final")
    assert ([each["code"] for each in edition["departures"]], edition["reason"]) == (
        ["protest_window_open", "no_panel"],
        None,
    )


def test_a_ruling_on_a_protested_line_answers_it_until_it_is_withdrawn(trial):
    trial.enter_three()
    trial.publish()
    first, second = (each["line"] for each in trial.entry(A)["qsos"])
    trial.post("protests", by=B, call=A, line=second, text="It was never made.")
    trial.post("protests/1/decide", state="upheld", decision="It was not.")

    def answers():
        return trial.get("protests", wait=60)["items"][0]["rulings"]

    trial.post("rulings", action="strike", call=A, line=first, reason="Another matter.")
    assert answers() == []
    trial.post("rulings", action="strike", call=A, line=second, reason="It was not made.")
    assert answers() == [2]
    trial.post("rulings/2/withdraw", reason="It was.")
    assert answers() == []


def test_missing_logs_leave_out_stations_that_the_rules_bar(new_trial):
    trial = new_trial('checking = { barred_suffixes = ["M"] }')
    trial.upload(trial.worked(A, {10: f"{B}/M", 20: C}))
    trial.scores()
    assert [each["call"] for each in trial.get("missing-logs")["items"]] == [C]
