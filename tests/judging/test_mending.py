"""Rulings that mend lines, decide many at once, or rename, merge or void an entry."""

import io
from dataclasses import replace

import pytest

from contests import Played, later, rules_with
from qsojudge.judging import UnfitDecision, judge_contest
from qsojudge.verifying import verify
from qsojudge_scoring.core.archive import read_archive, write_archive
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text

A, B, C = "UA9AAA", "UA9BBB", "UA9CCC"
RULES = rules_with('exchange = [{ type = "serial" }, { type = "age" }]')
RIGHT = [f"+10 3520 CW 1 14 {B} 1 15", f"+20 3520 CW 2 14 {C} 1 16"]
PARTNERS = {B: [f"+10 3520 CW 1 15 {A} 1 14"], C: [f"+20 3520 CW 1 16 {A} 2 14"]}


def played(logs, *decisions):
    found = Played(RULES, logs | PARTNERS, decisions=[{"call": A} | each for each in decisions])
    archive, _ = write_archive(found.outcome, 1, "final", RULES.end)
    assert verify(io.BytesIO(archive)).verified
    return found


def scores(found):
    return {each.call: each.score for each in found.results.entries}


@pytest.mark.parametrize(
    ("lines", "mend"),
    [
        (later(RIGHT, 180), {"minutes": -180}),
        ([each.replace("3520", "7020") for each in RIGHT], {"band": "80m"}),
        ([each.replace("CW", "PH") for each in RIGHT], {"mode": "CW"}),
        ([each.replace(" 14 ", " 41 ") for each in RIGHT], {"field": "age", "value": "14"}),
    ],
)
def test_a_mend_holds_for_the_log_or_some_lines_and_for_both_sides_or_the_partners_alone(lines, mend):
    decision = {"action": "mend", "mend": mend}
    assert scores(played({A: lines})) == {A: 0, B: 0, C: 0}
    assert scores(played({A: lines}, decision)) == {A: 2, B: 1, C: 1}
    assert scores(played({A: lines}, decision | {"first_line": 4})) == {A: 1, B: 0, C: 1}
    confirming = played({A: lines}, decision | {"counts": False})
    assert (scores(confirming), confirming.verdicts(A)) == ({A: 0, B: 1, C: 1}, ["ruled_out"] * 2)


def test_both_reports_and_the_archive_show_a_mended_line_as_it_was_written():
    outcome = played({A: later(RIGHT, 180)}, {"action": "mend", "mend": {"minutes": -180}}).outcome
    for report in check_reports(outcome, "en", B, "public"), check_reports(outcome, "en", A):
        text = as_text(next(report), RULES, "en")
        assert f"on the log of {A}: time −3 h, the whole log" in text
        assert f"2026-04-25 1910 {A}" in text
    archived = read_archive(io.BytesIO(write_archive(outcome, 1, "final", RULES.end)[0])).contest.lines
    assert archived["minute"][0] == outcome.contest.lines["minute"][0] + 180


def test_a_station_may_have_signed_another_call_for_a_while():
    logs = {A: [*RIGHT, "+50 3520 CW 3 14 UA9DDD 1 17"], "UA9DDD": ["+50 3520 CW 1 17 RK9XYZ 3 14"]}
    assert scores(played(logs))["UA9DDD"] == 0
    assert scores(played(logs, {"action": "mend", "mend": {"call": "rk9xyz"}, "line": 5})) == {
        A: 3,
        B: 1,
        C: 1,
        "UA9DDD": 1,
    }


def test_a_renamed_entry_keeps_its_rulings_and_answers_to_its_old_call():
    penalty = {"action": "penalty", "points": 1}
    found = played(
        {A: RIGHT}, penalty, {"action": "rename", "to": "UA3AAA"}, {"action": "strike", "call": "UA3AAA", "line": 3}
    )
    assert (scores(found), found.outcome.flags) == ({"UA3AAA": 0, B: 1, C: 1}, [])


def test_merged_entries_are_one_with_a_part_for_each_file():
    found = played({A: RIGHT[:1], "UA9AAX": RIGHT[1:]}, {"action": "merge", "call": "UA9AAX", "to": A})
    assert (scores(found), [each.part for each in found.entry(A).qsos]) == ({A: 2, B: 1, C: 1}, ["1", "2"])


def test_a_voided_log_counts_as_never_sent():
    found = played({A: later(RIGHT, 30)}, {"action": "void"})
    assert (list(scores(found)), found.verdicts(B)) == ([B, C], ["no_log"])


@pytest.mark.parametrize("lines", [{"lines": [3, 4]}, {"first_line": 1, "last_line": 99}])
def test_one_ruling_decides_many_lines(lines):
    assert played({A: RIGHT}, {"action": "strike"} | lines).verdicts(A) == ["ruled_out"] * 2
    assert played({A: later(RIGHT, 30)}, {"action": "credit"} | lines).verdicts(A) == ["ok"] * 2


@pytest.mark.parametrize(
    ("decisions", "cause"),
    [
        ([{"action": "void", "call": "UA9ZZZ"}], "There is no entry UA9ZZZ"),
        ([{"action": "rename", "to": B}], "There is an entry UA9BBB already"),
        ([{"action": "rename", "to": "<b>"}], "is not a call"),
        ([{"action": "merge", "to": A}], "with itself"),
        ([{"action": "strike", "lines": [3, 9]}], "no QSO on line 9"),
        ([{"action": "mend", "mend": {"minutes": 5}, "first_line": 9}], "must hold"),
        ([{"action": "mend", "mend": {"field": "serial", "value": "1"}}], "not one of: age"),
        ([{"action": "mend", "mend": {"field": "age", "value": "old"}}], "cannot stand"),
        ([{"action": "mend", "mend": {"minutes": 5}}] * 2, "decision 2: Ruling no. 1 has made this very change"),
    ],
)
def test_a_decision_that_does_not_fit_is_refused_with_its_cause(decisions, cause):
    with pytest.raises(UnfitDecision, match=cause):
        played({A: RIGHT}, *decisions)


def test_an_older_archive_verifies_as_it_was_judged_and_the_correction_is_named():
    rules = rules_with('removals = [{ kind = "removed_qsos", percent = 30 }]')
    found = Played(rules, {A: [f"-10000 3520 CW 7 {B} 8", f"+10 3520 CW 1 {B} 1"], B: [f"+10 3520 CW 1 {A} 1"]})
    contest = read_archive(io.BytesIO(write_archive(found.outcome, 1, "final", rules.end)[0])).contest
    old = judge_contest(replace(contest, corrections=frozenset()))
    verified = verify(io.BytesIO(write_archive(old, 1, "final", rules.end)[0]))
    assert (found.entry(A).status, old.results.entries[0].status) == ("ranked", "removed")
    assert (verified.verified, list(verified.corrections)) == (True, ["other_days"])


def test_a_report_is_mended_on_the_lines_of_its_own_mode_whatever_they_say():
    rules = "north-caucasus-2017"
    logs = {
        A: [f"+0 3620 PH 599 1 {B} 59 1", f"+120 3520 CW 599 2 {B} 599 2"],
        B: [f"+0 3620 PH 59 1 {A} 59 1", f"+120 3520 CW 599 2 {A} 599 2"],
    }
    mend = {"call": A, "action": "mend", "mend": {"field": "rst", "value": "59"}}
    assert Played(rules, logs).verdicts(B) == ["busted_exchange", "ok"]
    assert Played(rules, logs, decisions=[mend]).verdicts(B) == ["ok", "ok"]
