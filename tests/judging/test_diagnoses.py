"""One entrant's slip is found, laid to that entrant alone, and comes with the ruling that mends it."""

import re

import pytest

from contests import Played, all_work_all, later, rules_with

A, *OTHERS = CALLS = [f"UA9A{letter}{letter}" for letter in "ABCDEF"]
STANDING = 'standings = [{ id = "all", title = "All" }]'
RULES = rules_with(STANDING)
TWO_BANDS = ("3520 CW", "7020 CW")


def diagnosed(played):
    return [(flag.call, flag.kind, flag.suggests) for flag in played.outcome.flags if flag.ruling]


def mended(rules, logs):
    """The verdicts that are left once all that is proposed is done."""
    played = Played(rules, logs, decisions=[flag.ruling for flag in Played(rules, logs).outcome.flags if flag.ruling])
    assert diagnosed(played) == []
    return set(played.outcome.contest.lines["verdict"])


@pytest.mark.parametrize("offset", [-1440, -7, 4, 180])
def test_a_clock_that_is_off_changes_nothing_by_itself_and_is_flagged_with_its_cost(offset):
    logs = all_work_all(CALLS)
    logs[A] = later(logs[A], offset)
    played = Played(RULES, logs)
    flag = played.flags(A)["clock_offset"]
    assert diagnosed(played) == [(A, "clock_offset", {"minutes": -offset})]
    assert (played.entry(A).score, flag.lines, flag.blocks) == (0, [3, 4, 5, 6, 7], ["final"])
    assert [(each.call, each.qsos) for each in flag.costs] == [(call, 1) for call in OTHERS]
    assert flag.text.en.startswith("5 of 5 partners logged these QSOs")
    assert [each.kind for each in played.outcome.flags] == ["clock_offset"]
    assert mended(RULES, logs) == {"ok"}


def test_a_slip_that_moves_no_place_blocks_nothing():
    logs = all_work_all(CALLS)
    logs[A] = ["CATEGORY: CHECKLOG", *later(logs[A], 30)]
    assert Played(RULES, logs).flags(A)["clock_offset"].blocks == []


def test_each_stretch_of_a_clock_that_jumped_twice_gets_its_ruling():
    logs = all_work_all(CALLS, ("3520 CW", "7020 CW", "3620 PH"))
    logs[A] = [*logs[A][:5], *later(logs[A][5:10], 60), *later(logs[A][10:], -9)]
    rules = rules_with('repeats = { once_per = ["band", "mode"] }')
    ranges = {
        (each.ruling.first_line, each.ruling.last_line, each.ruling.mend.minutes)
        for each in Played(rules, logs).outcome.flags
    }
    assert (ranges, mended(rules, logs)) == ({(8, 12, -60), (13, 17, 9)}, {"ok"})


def test_those_who_worked_three_logs_kept_in_local_time_are_not_blamed():
    calls = [*CALLS, "UA9AGG", "UA9AHH"]
    logs = all_work_all(calls)
    logs |= {call: later(logs[call], 180) for call in calls[:3]}
    assert diagnosed(Played(RULES, logs)) == [(call, "clock_offset", {"minutes": -180}) for call in calls[:3]]


def test_two_partners_are_not_enough():
    logs = all_work_all(CALLS[:3], TWO_BANDS)
    logs[A] = later(logs[A], 60)
    assert diagnosed(Played(RULES, logs)) == []


def test_a_logger_that_did_not_follow_the_radio_is_mended_only_where_it_was_wrong():
    logs = {
        call: [re.sub(r"^(\+\d*[13579]) 3520", r"\1 7020", line) for line in lines]
        for call, lines in all_work_all([*CALLS, "UA9AGG", "UA9AHH"]).items()
    }
    logs[A] = [line.replace(" 7020 ", " 3520 ") for line in logs[A]]
    ruling = Played(RULES, logs).flags(A)["band_doubted"].ruling
    assert (ruling.mend.band, ruling.lines, mended(RULES, logs)) == ("40m", [3, 5, 7, 9], {"ok"})


@pytest.mark.parametrize(
    ("call", "spoiled", "kind", "suggests"),
    [
        (A, lambda lines: later(lines, 300), "clock_offset", {"minutes": -300}),
        ("RK3XYZ", lambda lines: lines, "own_call_doubted", {"call": A}),
        (
            A,
            lambda lines: [each.replace("CW LO45NS", "CW LO54NS") for each in lines],
            "own_locator_doubted",
            {"locator": "LO45NS"},
        ),
        (A, lambda lines: [each.replace("CW", "PH") for each in lines], "mode_doubted", {"mode": "CW"}),
    ],
)
def test_slips_are_found_in_a_contest_with_no_serial(call, spoiled, kind, suggests):
    rules = rules_with('exchange = [{ type = "locator" }]')
    logs = {
        own: [re.sub(r" \d+ (UA9...) \d+", r" LO45NS \1 LO45NS", each) for each in lines]
        for own, lines in all_work_all(CALLS).items()
    }
    logs[call] = spoiled(logs.pop(A))
    assert (diagnosed(Played(rules, logs)), mended(rules, logs)) == ([(call, kind, suggests)], {"ok"})


def test_a_log_that_fails_far_more_often_than_the_others_is_flagged():
    logs = all_work_all([f"UA9A{letter}{letter}" for letter in "ABCDEFGHIJKLMNO"])
    logs[A] = [f"{line}0" if number < 8 else line for number, line in enumerate(logs[A])]
    flags = Played(RULES, logs).outcome.flags
    assert [(each.call, each.kind, len(each.lines)) for each in flags] == [(A, "error_rate", 8)]
