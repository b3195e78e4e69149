import pytest

from air import Air, awards, crew, field_of, tables_of


@pytest.fixture
def air():
    return Air("north-caucasus-2017", "59 #", "3620 PH")


def test_phone_is_for_the_first_two_hours_and_cw_for_the_last_two(air):
    for at, on, partner in (
        (119, "3620 PH", "UA6HBB"),
        (119, "3520 CW", "UA6HCC"),
        (120, "3620 PH", "UA6HDD"),
        (120, "3520 CW", "UA6HEE"),
    ):
        air.qso("UA6HAA", partner, at, on)
    assert air.judged().verdicts("UA6HAA") == ["ok", "wrong_mode", "wrong_mode", "ok"]


def test_a_station_counts_once_per_half_hour_and_band_and_once_as_a_multiplier(air):
    for at, on in ((0, "3620 PH"), (5, "7080 PH"), (29, "3620 PH"), (30, "3620 PH")):
        air.qso("UA6HAA", "UA6HBB", at, on)
    played = air.qso("UA6HAA", "UA6HCC", 40).judged()
    assert (played.verdicts("UA6HAA"), played.entry("UA6HAA").score) == (["ok", "ok", "dupe", "ok", "ok"], 4 * 2)


def test_the_signal_report_is_part_of_the_exchange(air):
    assert air.qso("UA6HAA", "UA6HBB", copied="57 001").judged().verdicts("UA6HBB") == ["partner_busted_exchange"]


@pytest.mark.parametrize(
    ("good", "bad", "no_log", "status"), [(7, 3, 0, "removed"), (8, 3, 0, "ranked"), (1, 3, 7, "ranked")]
)
def test_exactly_thirty_percent_removes(air, good, bad, no_log, status):
    assert air.run("UA6HAA", good, bad, no_log).judged().entry("UA6HAA").status == status


def test_a_check_log_is_never_removed(air):
    assert (
        air.station("UA6HAA", "CATEGORY: CHECKLOG").run("UA6HAA", 1, bad=5).judged().entry("UA6HAA").status
        == "checklog"
    )


def test_a_qso_outside_the_listed_segments_is_credited_and_flagged(air):
    played = air.qso("UA6HAA", "UA6HBB", on="3650 PH").qso("UA6HAA", "UA6HCC", on="3651 PH").judged()
    assert (played.verdicts("UA6HAA"), played.flags("UA6HAA")["outside_segments"].lines) == (["ok", "ok"], [4])


def test_a_mixed_log_is_ranked_three_times_each_with_its_own_multiplier(air):
    played = air.run("UA6HAA", 3).run("UA6HAA", 2, at=120, on="3520 CW").judged()
    assert [played.standing(table)[0][2] for table in ("A", "B", "C")] == [3 * 3, 2 * 2, 5 * 3]
    assert played.entry("UA6HAA").score == 15


def test_a_tie_in_phone_goes_by_a_mixed_logs_phone_lines_and_by_all_of_a_phone_logs(air):
    air.station("UA6HAA", "CATEGORY-MODE: SSB").run("UA6HAA", 3).run("UA6HAA", 1, at=120, on="3520 CW")
    air.run("UA6HBB", 3).run("UA6HBB", 0, no_log=2, at=120, on="3520 CW").run("UA6HCC", 2).run("UA6HDD", 1)
    assert air.judged().standing("A")[:2] == [(1, "UA6HBB", 9), (2, "UA6HAA", 9)]


@pytest.mark.parametrize(
    ("call", "header", "tables"),
    [
        ("UA6HAA", ["CATEGORY-MODE: SSB"], {"A", "A1"}),
        ("RA3AAA", ["CATEGORY-MODE: SSB"], {"A"}),
        ("UA6HAA", ["CATEGORY: Д1"], {"D", "D1"}),
        ("RA3AAA", crew(1980, 1981), {"D", "E", "F"}),
    ],
)
def test_north_caucasus_stations_stand_in_their_own_lists_too(air, call, header, tables):
    assert tables_of(air.station(call, *header).run(call, 1).judged(), call) == tables


@pytest.mark.parametrize(("size", "won"), [(3, []), (4, ["title", "medal", "diploma"])])
def test_places_and_awards_need_four_entries(air, size, won):
    field_of(air, "UA6H", size)
    assert awards(air.judged(), "A1")[0] == won


@pytest.mark.parametrize(("others", "place"), [(["UA6XAA", "UA6WAA"], None), (["UA6XAA", "UA6WAA", "UA6JAA"], 1)])
def test_a_team_is_three_single_and_two_multi_and_places_need_four_teams(air, others, place):
    field_of(air, "UA6H", 4)
    field_of(air, "UA6F", 3, *crew(1980, 1981))
    for call in others:
        air.run(call, 1)
    best = air.judged().results.teams[0].rows[0]
    assert (best.place, best.subject, best.score) == (place, "ST", 16 + 9 + 4 + 9 + 4)
