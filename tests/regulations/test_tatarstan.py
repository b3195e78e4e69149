import pytest

from air import Air, awards, crew, field_of, operator, tables_of


@pytest.fixture
def air():
    return Air("tatarstan-vhf-2026", "# LO45NS", "145300 FM")


def test_2_3_a_repeat_needs_a_new_tour(air):
    for at in (0, 19, 20):
        air.qso("RA4PAA", "RA4PBB", at)
    assert air.judged().verdicts("RA4PAA") == ["ok", "dupe", "ok"]


def test_2_2_two_channels_are_forbidden(air):
    for khz, partner in ((145450, "RA4PBB"), (145475, "RA4PCC"), (145500, "RA4PDD")):
        air.qso("RA4PAA", partner, on=f"{khz} FM")
    assert air.judged().verdicts("RA4PAA") == ["forbidden_frequency", "ok", "forbidden_frequency"]


@pytest.mark.parametrize(
    ("here", "there", "km", "points"),
    [
        ("LO45NS", "LO45NS", 0, 1),
        ("LO45NS", "LO45NT", 4.6, 1),
        ("LO44NA", "LO44OD", 14.9, 1),
        ("LO42NA", "LO42OD", 15.0, 2),
    ],
)
def test_4_1_fifteen_km_are_two_points_and_nothing_is_less_than_one(air, here, there, km, points):
    played = (
        air.station("RA4PAA", sends=f"# {here}").station("RA4PBB", sends=f"# {there}").qso("RA4PAA", "RA4PBB").judged()
    )
    assert round(played.outcome.contest.lines["km"][0], 1) == km
    assert played.points("RA4PAA") == [points]


def test_3_1_the_signal_report_is_not_compared(air):
    air.station("RA4PAA", sends="59 # LO45NS").station("RA4PBB", sends="55 # LO45NS")
    assert air.qso("RA4PAA", "RA4PBB", copied="57 001 LO45NS").judged().verdicts("RA4PAA") == ["ok"]


@pytest.mark.parametrize(
    ("good", "bad", "no_log", "status"), [(8, 2, 5, "ranked"), (7, 2, 0, "removed"), (7, 2, 5, "removed")]
)
def test_5_1_removal_is_past_a_fifth_of_the_qsos_with_stations_that_sent_logs(air, good, bad, no_log, status):
    played = air.run("RA4PAA", good, bad, no_log).judged()
    assert played.entry("RA4PAA").status == status
    assert played.verdicts("RZ3DAA") == ["ok"]


@pytest.mark.parametrize(
    ("header", "status", "flags"),
    [
        ([operator(2006), "CATEGORY-POWER: 50 W"], "ranked", set()),
        ([operator(2007), "CATEGORY-POWER: 50 W"], "checklog", set()),
        ([operator(1941), "CATEGORY-POWER: 50 W"], "ranked", set()),
        ([operator(1940), "CATEGORY-POWER: 50 W"], "checklog", set()),
        ([operator(1980), "CATEGORY-POWER: 51 W"], "checklog", set()),
        ([operator("?")], "ranked", {"age_unknown", "power_unknown"}),
        ([*crew(2007, 2016), "CATEGORY-POWER: 5 W"], "ranked", set()),
        ([*crew(2006, 2016), "CATEGORY-POWER: 5 W"], "checklog", set()),
        ([*crew(2007, 2017), "CATEGORY-POWER: 5 W"], "checklog", set()),
    ],
)
def test_2_5_a_stated_age_or_power_outside_the_limits_makes_a_check_log_and_an_unstated_one_a_flag(
    air, header, status, flags
):
    played = air.station("RA4LAA", *header).run("RA4LAA", 1).judged()
    assert (played.entry("RA4LAA").status, played.flags("RA4LAA").keys()) == (status, flags)


def test_2_4_tatarstan_and_other_regions_stand_apart_and_ties_stay(air):
    played = air.run("RA4PAA", 1).run("RA4PBB", 1, no_log=1).run("RA4LAA", 1).judged()
    assert played.standing("SOLP/TA") == [(1, "RA4PAA", 1), (1, "RA4PBB", 1)]
    assert tables_of(played, "RA4LAA") == {"SOLP/other"}


@pytest.mark.parametrize(
    ("prefix", "table", "award"), [("RA4P", "SOLP/TA", "medal"), ("RA4L", "SOLP/other", "diploma")]
)
@pytest.mark.parametrize(("size", "winners"), [(5, 0), (6, 3)])
def test_5_3_awards_need_six_entries(air, prefix, table, award, size, winners):
    field_of(air, prefix, size)
    assert awards(air.judged(), table) == [[award]] * winners + [["certificate"]] * (size - winners)


def test_6_4_the_first_five_from_tatarstan_owe_a_screenshot(air):
    calls = [*field_of(air, "RA4P", 6), *field_of(air, "RA4L", 1)]
    played = air.judged()
    assert ["screenshot_owed" in played.flags(call) for call in calls] == [True] * 5 + [False] * 2


def test_2_6_a_sent_locator_that_changes_is_a_flag(air):
    played = air.qso("RA4PAA", "RA4PBB").station("RA4PAA", sends="# LO45NT").qso("RA4PAA", "RA4PCC").judged()
    assert played.flags("RA4PAA")["locator_changes"].lines == [4]
