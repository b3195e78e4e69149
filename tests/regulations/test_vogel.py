from datetime import UTC, datetime

import pytest

from air import Air, awards, crew, field_of, operator, tables_of
from contests import bundled
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge_domain.rules import parse_rules
from qsojudge_ingest.formats.log import LogFile


@pytest.fixture
def air():
    return Air("vogel-2025", "1 #", "3620 PH")


def test_7_3_a_repeat_needs_another_tour_or_band(air):
    for at, on in ((0, "3620 PH"), (5, "1880 PH"), (19, "3620 PH"), (20, "3620 PH")):
        air.qso("UA9WAA", "UA9WBB", at, on)
    assert air.judged().verdicts("UA9WAA") == ["ok", "ok", "dupe", "ok"]


@pytest.mark.parametrize(("digit", "points"), [(1, 3), (2, 3), (3, 4), (5, 10), (4, 0)])
def test_8_1_points_go_by_the_digit_received_with_two_more_on_160(air, digit, points):
    played = (
        air.station("UA9WBB", sends=f"{digit} #").qso("UA9WAA", "UA9WBB").qso("UA9WAA", "UA9WBB", 5, "1880 PH").judged()
    )
    assert played.points("UA9WAA") == [points, points + 2]
    assert ("unknown_value" in played.flags("UA9WAA")) == (digit == 4)


@pytest.mark.parametrize(
    ("suffix", "verdict"), [("M", "mobile_station"), ("AM", "mobile_station"), ("MM", "mobile_station"), ("P", "ok")]
)
def test_4_3_mobile_stations_do_not_count(air, suffix, verdict):
    assert air.qso("UA9WAA", f"UA9WBB/{suffix}").judged().verdicts("UA9WAA") == [verdict]


def test_12_3_one_wrong_time_costs_both_and_two_running_only_their_owner(air):
    air.qso("UA9WAA", "UA9WBB", 10, their_time=0).qso("UA9WAA", "UA9WCC", 11)
    air.qso("UA9WAA", "UA9WDD", 200, their_time=20).qso("UA9WAA", "DL1XYZ", 201, confirmed=False).qso(
        "UA9WAA", "UA9WEE", 202, their_time=22
    )
    played = air.judged()
    assert played.verdicts("UA9WAA") == ["time_mismatch", "ok", "systematic_error", "out_of_period", "systematic_error"]
    assert [played.verdicts(call) for call in ("UA9WBB", "UA9WDD", "UA9WEE")] == [["time_mismatch"], ["ok"], ["ok"]]


def test_12_3_a_wrong_band_twice_running_is_systematic_and_a_wrong_band_then_a_wrong_time_is_not(air):
    air.qso("UA9WAA", "UA9WBB", their_on="1880 PH").qso("UA9WAA", "UA9WCC", their_on="1880 PH").qso(
        "UA9WAA", "UA9WDD", their_time=9
    )
    played = air.judged()
    assert (played.verdicts("UA9WAA"), played.verdicts("UA9WBB")) == (
        ["systematic_error"] * 2 + ["time_mismatch"],
        ["ok"],
    )


@pytest.mark.parametrize(
    ("longer", "ours", "theirs"), [(False, "time_mismatch", "time_mismatch"), (True, "systematic_error", "ok")]
)
def test_12_3_the_longer_run_is_at_fault_and_equal_runs_blame_nobody(air, longer, ours, theirs):
    air.qso("UA9WAA", "UA9WBB", 10, their_time=0).qso("UA9WAA", "UA9WBB", 30, their_time=20)
    if longer:
        air.qso("UA9WAA", "UA9WCC", 31, their_time=21)
    played = air.judged()
    assert (played.verdicts("UA9WAA")[:2], played.verdicts("UA9WBB")) == ([ours] * 2, [theirs] * 2)


@pytest.mark.parametrize(("count", "flagged"), [(5, False), (6, True)])
def test_12_4_more_than_five_qsos_outside_the_period_are_a_flag(air, count, flagged):
    played = air.run("UA9WAA", count, at=180).judged()
    assert ("out_of_period" in played.flags("UA9WAA"), played.entry("UA9WAA").status) == (flagged, "ranked")


@pytest.mark.parametrize(
    ("call", "header", "sends", "tables"),
    [
        ("UA9WAA", [operator(2005)], None, {"A1", "A1/men", "B3/volga"}),
        ("UA9WAA", [operator(2006), "CATEGORY-POWER: LOW"], None, {"A1", "A1/men", "B3/volga", "A3", "B1"}),
        ("UA9WAA", ["CATEGORY-OVERLAY: YL"], None, {"A1", "A2", "A2/volga", "B3/volga"}),
        ("UA9WAA", [operator(names="Образцова, Анна, Ильинична")], None, {"A1", "A2", "A2/volga", "B3/volga"}),
        ("UA9WAA", ["CATEGORY-BAND: 80M", "CATEGORY-POWER: LOW"], None, {"B2/80m"}),
        ("UA9WAA", ["CATEGORY: В2"], None, {"B2/80m"}),
        ("UA9WAA", crew(2005, 2006), None, {"D1", "D1/volga"}),
        ("UA9WAA", [*crew(2006, 2007), "CATEGORY-OVERLAY: YL"], None, {"D1", "D1/volga", "D1/women", "D2"}),
        ("UA9WAA", [], "5 #", {"C"}),
        ("EW8AA", [], None, {"guests"}),
    ],
)
def test_5_a_station_stands_in_every_list_that_it_fits(air, call, header, sends, tables):
    assert tables_of(air.station(call, *header, sends=sends).run(call, 1).judged(), call) == tables


def test_5_2_a_single_band_entrant_loses_the_other_band(air):
    played = air.station("UA9WAA", "CATEGORY-BAND: 160M").qso("UA9WAA", "UA9WBB").judged()
    assert (played.verdicts("UA9WAA"), played.verdicts("UA9WBB")) == (["outside_category"], ["ok"])


@pytest.mark.parametrize(
    ("size", "place", "won"),
    [(3, None, []), (4, 1, ["medal", "diploma"]), (7, 1, ["medal", "diploma"]), (8, 1, ["prize", "medal", "diploma"])],
)
def test_13_3_places_need_four_entries_and_prizes_eight(air, size, place, won):
    field_of(air, "UA9W", size)
    played = air.judged()
    assert (played.standing("A1/men")[0][0], awards(played, "A1/men")[0]) == (place, won)
    assert sum(each.kind == "certificate" for each in played.results.awards) == size


def test_13_4_a_tie_goes_to_the_higher_confirmed_share(air):
    played = air.run("UA9WAA", 3, bad=1).run("UA9WBB", 3).run("UA9WCC", 2).run("UA9WDD", 1).judged()
    assert played.standing("A1")[:2] == [(1, "UA9WBB", 9), (2, "UA9WAA", 9)]


def test_5_3_a_team_is_three_single_and_one_multi_operator_station_and_no_joker(air):
    field_of(air, "UA9W", 4)
    field_of(air, "UA8W", 2, *crew(1980, 1981))
    (row,) = air.station("UA9WZZ", sends="5 #").run("UA9WZZ", 9).judged().results.teams[0].rows
    assert row.score == 3 * (4 + 3 + 2) + 3 * 2


def test_7_5_the_first_five_and_whoever_earns_master_of_sport_owe_a_recording(air):
    calls = field_of(air, "UA9W", 7)
    assert ["recording_owed" in air.judged().flags(call) for call in calls[4:]] == [True, False, False]
    air.contest = parse_rules(
        bundled("vogel-2025").source + '[[sports_ranks.norms]]\nrank = "MS"\nleast_credited_qsos = 2'
    )
    assert ["recording_owed" in air.judged().flags(call) for call in calls[4:]] == [True, True, False]


@pytest.mark.parametrize(("hour", "minute", "flagged"), [(15, 59, False), (16, 0, True)])
def test_10_3_a_leaders_log_is_due_a_day_after_the_end(hour, minute, flagged):
    rules = bundled("vogel-2025")
    file = example_file(rules, "UA9WAA", [], ["+0 3620 PH 1 001 UA9WBB 1 001"])
    outcome = judge(
        rules, [LogFile(file.name, file.data, datetime(2025, 11, 16, hour, minute, 30, tzinfo=UTC))]
    ).outcome
    assert ("log_owed" in {flag.kind for flag in outcome.flags}, outcome.results.entries[0].status) == (
        flagged,
        "ranked",
    )
