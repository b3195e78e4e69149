import pytest

from air import Air, awards, crew, field_of, operator, tables_of


@pytest.fixture
def air():
    return Air("ural-2026", "# MO05", "3620 PH")


def test_6_6_a_repeat_needs_another_tour_band_or_mode(air):
    for at, on in ((0, "3620 PH"), (5, "3520 CW"), (9, "7080 PH"), (119, "3620 PH"), (120, "3620 PH")):
        air.qso("UA9AAA", "UA9BBB", at, on)
    assert air.judged().verdicts("UA9AAA") == ["ok", "ok", "ok", "dupe", "ok"]


def test_6_4_phone_up_to_7062_spills_into_the_forbidden_segment_and_is_only_flagged(air):
    played = air.qso("UA9AAA", "UA9BBB", on="7062 PH").qso("UA9AAA", "UA9CCC", on="7063 PH").judged()
    assert (played.verdicts("UA9AAA"), played.flags("UA9AAA")["inside_segments"].lines) == (["ok", "ok"], [3])


def test_9_a_started_thousand_km_is_a_point_and_ones_own_square_gives_nothing_extra(air):
    # Along a meridian: 8 degrees are 889.6 km, and 9 degrees 1000.8 km.
    air.station("UA9BBB", sends="# MN07").station("UA9CCC", sends="# MN06")
    played = air.qso("UA9AAA", "UA9BBB").qso("UA9AAA", "UA9CCC", on="3520 CW").qso("UA9AAA", "UA9DDD").judged()
    assert (played.points("UA9AAA"), played.entry("UA9AAA").bonus) == ([4 + 1, 2 + 2, 4], 4)


def test_9_2_a_square_counts_once_on_each_band_whatever_the_tour_and_mode(air):
    air.station("UA9BBB", sends="# MO06")
    for at, on in ((0, "3620 PH"), (5, "3520 CW"), (120, "3620 PH"), (125, "7080 PH")):
        air.qso("UA9AAA", "UA9BBB", at, on)
    assert air.judged().entry("UA9AAA").bonus == 4


@pytest.mark.parametrize(
    ("call", "header", "tables"),
    [
        ("UA9AAA", ["CATEGORY-MODE: SSB"], {"SO-SSB"}),
        ("UA9AAA", ["CATEGORY-MODE: CW", "CATEGORY-OVERLAY: YL"], {"SO-CW"}),
        ("UA9AAA", ["CATEGORY-OVERLAY: YL"], {"SO-MIX", "SO-MIX-YL"}),
        ("UA9AAA", ["CATEGORY: SO-MIX-YL"], {"SO-MIX", "SO-MIX-YL"}),
        ("UA9AAA", crew(1980, 1981), {"MO-MIX"}),
        ("UA9OAA", [], {"SO-MIX/guests"}),
        ("EW8AA", [], {"SO-MIX/guests"}),
    ],
)
def test_7_1_programmes_hold_ural_stations_and_others_are_guests(air, call, header, tables):
    assert tables_of(air.station(call, *header).run(call, 1).judged(), call) == tables


def test_7_1_a_phone_entrant_loses_its_cw_qso_and_the_partner_does_not(air):
    played = air.station("UA9AAA", "CATEGORY-MODE: SSB").qso("UA9AAA", "UA9BBB", on="3520 CW").judged()
    assert (played.verdicts("UA9AAA"), played.verdicts("UA9BBB")) == (["outside_category"], ["ok"])


def test_7_2_a_team_is_three_single_and_two_multi_operator_stations_each_counted_once(air):
    field_of(air, "UA9A", 4, "CATEGORY-OVERLAY: YL")
    field_of(air, "UA9B", 3, *crew(1980, 1981))
    (row,) = air.judged().results.teams[0].rows
    assert (row.subject, row.score) == ("CB", 4 * (4 + 3 + 2) + 4 * (3 + 2))


def test_11_2_a_tie_goes_to_the_higher_confirmed_share(air):
    played = air.run("UA9AAA", 2, no_log=1).run("UA9BBB", 2).run("UA9CCC", 2).judged()
    assert played.standing("SO-MIX") == [(1, "UA9BBB", 8), (1, "UA9CCC", 8), (3, "UA9AAA", 8)]


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (3, [["certificate"]] * 3),
        (4, [["title", "medal", "diploma"], ["medal", "diploma"], ["medal", "diploma"], ["certificate"]]),
    ],
)
def test_12_awards_need_four_entries_and_places_do_not(air, size, expected):
    field_of(air, "UA9A", size)
    played = air.judged()
    assert awards(played, "SO-MIX") == expected
    assert played.standing("SO-MIX")[0][0] == 1


@pytest.mark.parametrize(
    ("person", "flags"),
    [
        (operator("15.01.1980", "3"), set()),
        (operator("15.01.1980", "1 юн."), {"rank_below"}),
        (operator(1980, "3"), {"birth_date"}),
    ],
)
def test_4_1_and_13_5_a_low_rank_and_a_bare_year_of_birth_are_flags(air, person, flags):
    assert air.station("UA9AAA", person).run("UA9AAA", 1).judged().flags("UA9AAA").keys() == flags


def test_13_6_only_the_first_three_owe_exact_frequencies():
    air = Air("ural-2026", "# MO05", "3500 PH")
    calls = field_of(air, "UA9A", 4)
    played = air.judged()
    assert ["coarse_frequencies" in played.flags(call) for call in calls] == [True, True, True, False]
