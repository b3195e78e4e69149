import pytest

from air import Air, awards, crew, field_of, operator, tables_of

JUNIOR = operator(2005)


@pytest.fixture
def air():
    return Air("region-2019", "14#", "3620 PH")


@pytest.mark.parametrize(
    ("later", "on", "verdict"),
    [(29, "3620 PH", "dupe"), (29, "7080 PH", "ok"), (30, "3620 PH", "too_soon"), (31, "3620 PH", "ok")],
)
def test_a_repeat_needs_another_band_or_another_tour_and_three_minutes(air, later, on, verdict):
    assert air.qso("RA3AAA", "UA9BBB", 28).qso("RA3AAA", "UA9BBB", later, on).judged().verdicts("RA3AAA") == [
        "ok",
        verdict,
    ]


@pytest.mark.parametrize(("header", "last"), [(crew(2005, 2006), "band_change_limit"), ([JUNIOR], "ok")])
def test_the_21st_band_change_of_a_multi_operator_station_and_all_after_it_score_nothing(air, header, last):
    air.station("RA3AAA", *header)
    for number in range(23):
        air.qso("RA3AAA", f"UA9B{chr(65 + number)}", number, "7080 PH" if min(number, 21) % 2 else "3620 PH")
    played = air.judged()
    assert played.verdicts("RA3AAA") == ["ok"] * 21 + [last] * 2
    assert (played.verdicts("UA9BW"), played.entry("RA3AAA").removed_qsos) == (["ok"], 0)


def test_the_multiplier_is_subjects_and_foreign_countries_once_each(air):
    air.station("RA3AAA", JUNIOR).station("UA9ZZZ", "LOCATION: CB")
    for partner in ("RA3ABB", "UA9AAA", "UA9ZZZ", "UA2FAA", "EW8AA", "EU1BB"):
        air.qso("RA3AAA", partner)
    entry = air.qso("RA3AAA", "EW8AA", 5, "7080 PH").judged().entry("RA3AAA")
    assert (entry.points, entry.multiplier, entry.score) == (7, len({"MA", "CB", "KA", "Belarus"}), 28)


@pytest.mark.parametrize(
    ("call", "header", "qsos", "penalty"),
    [
        ("RA3AAA", [JUNIOR, "OPERATORS: Тренеров, Иван, ?, тренер"], 10, 0),
        ("RA3AAA", [operator(2005, names="Образцов, Пётр, ?")], 10, 1),
        ("RA3AAA", [operator(2005, names="Образцов, Пётр, ?")], 9, 0),
        ("RA3AAA", [operator(2005, names="Образцов, П., П.")], 10, 1),
        ("RA3AAA", crew(2005, "?"), 10, 1),
        ("RA3AAA", [], 10, 1),
        ("EW8AA", [], 10, 0),
    ],
)
def test_incomplete_operators_cost_five_percent_with_halves_rounded_up(air, call, header, qsos, penalty):
    entry = air.station(call, *header).run(call, qsos).judged().entry(call)
    assert (entry.penalty, entry.score) == (penalty, qsos - penalty)


@pytest.mark.parametrize(
    ("good", "bad", "no_log", "status"), [(7, 3, 0, "ranked"), (6, 3, 0, "removed"), (1, 3, 6, "ranked")]
)
def test_removal_needs_more_than_thirty_percent_of_all_claimed(air, good, bad, no_log, status):
    assert air.run("RA3AAA", good, bad, no_log).judged().entry("RA3AAA").status == status


@pytest.mark.parametrize(("jump", "status"), [(1, "ranked"), (2, "removed"), (-1, "ranked"), (-2, "removed")])
def test_removal_needs_more_than_five_percent_of_skipped_or_repeated_serials(air, jump, status):
    air.run("RA3AAA", 10).serials["RA3AAA"] += jump
    entry = air.run("RA3AAA", 10, at=30).judged().entry("RA3AAA")
    assert (entry.status, entry.credited_qsos) == (status, 20)


@pytest.mark.parametrize(
    ("call", "born", "status"), [("RA3AAA", 2000, "ranked"), ("RA3AAA", 1999, "checklog"), ("EW8AA", 1999, "ranked")]
)
def test_an_operator_born_before_2000_makes_a_check_log(air, call, born, status):
    assert air.station(call, operator(born)).run(call, 1).judged().entry(call).status == status


@pytest.mark.parametrize(("born", "flagged"), [((2005, 2007), False), ((2004, 2005), True)])
def test_the_sent_age_is_the_oldest_operators(air, born, flagged):
    assert ("age_mismatch" in air.station("RA3AAA", *crew(*born)).run("RA3AAA", 1).judged().flags("RA3AAA")) == flagged


def test_entries_stand_by_zone(air):
    calls = {"UA1AAA": "zone-1", "UA6HAA": "zone-2", "UA9AAA": "zone-3", "UA0CAA": "zone-4", "EW8AA": "foreign"}
    for call in calls:
        air.run(call, 1)
    played = air.run("UA6OAA", 1).judged()
    assert all(tables_of(played, call) == {f"SINGLE-OP/{zone}"} for call, zone in calls.items())
    assert "no_standing" in played.flags("UA6OAA")


@pytest.mark.parametrize(("size", "first"), [(3, None), (4, 1)])
def test_places_need_four_entries_and_everyone_gets_a_diploma(air, size, first):
    field_of(air, "RA3A", size, JUNIOR)
    played = air.judged()
    assert (played.standing("SINGLE-OP/zone-1")[0][0], awards(played, "SINGLE-OP/zone-1")) == (
        first,
        [["diploma"]] * size,
    )


def test_the_best_three_with_a_third_category_licence_get_a_further_diploma(air):
    calls = field_of(air, "RA3A", 4, operator(2005, licence=3))
    played = air.station("UA9AAA", operator(2005, licence=2)).run("UA9AAA", 9).judged()
    assert [each.call for each in played.results.awards if each.table == "licence-3"] == calls[:3]


def listening(air, *lines):
    air.station("R3A-101", "CATEGORY-TRANSMITTER: SWL", JUNIOR).lines["R3A-101"] += lines
    return air.judged()


@pytest.mark.parametrize(
    ("line", "points"),
    [
        ("+7 3620 PH RA3AAA 14001 UA9AAA 14001", 3),
        ("+8 3620 PH RA3AAA 14001 UA9AAA 14001", 0),
        ("+5 7080 PH RA3AAA 14001 UA9AAA 14001", 0),
        ("+5 3620 PH RA3AAA - UA9AAA 14001", 1),
        ("+5 3620 PH RA3AAA 14001 UA9AAA 14002", 1),
    ],
)
def test_a_listener_scores_what_the_stations_own_logs_show(air, line, points):
    assert listening(air.qso("RA3AAA", "UA9AAA", 5), line).points("R3A-101") == [points]


def test_a_heard_station_scores_once_per_tour_and_band_and_listeners_confirm_nobody(air):
    air.qso("RA3AAA", "UA9AAA", 0).qso("RA3AAA", "UA9CCC", 1, confirmed=False).qso("RA3AAA", "UA9AAA", 30).run(
        "UA9CCC", 1, at=50
    )
    heard = [
        "+0 3620 PH RA3AAA 14001 UA9AAA 14001",
        "+1 3620 PH RA3AAA 14002 UA9CCC 14001",
        "+30 3620 PH RA3AAA 14003 UA9AAA 14002",
    ]
    played = listening(air, *heard)
    assert (played.verdicts("R3A-101"), played.verdicts("RA3AAA")[1]) == (["ok", "dupe", "ok"], "not_in_log")
    assert played.standing("SWL/zone-1") == [(None, "R3A-101", 6 * 2)]


def test_an_idle_call_may_stand_in_five_one_sided_lines_of_a_tour_and_the_sixth_station_may_score_later(air):
    partners = [f"UA9A{letter}" for letter in "ABCDEF"]
    for at, partner in enumerate(partners):
        air.qso("RA3AAA", partner, at)
    heard = [f"+{at} 3620 PH RA3AAA - {partner} 14001" for at, partner in enumerate(partners)]
    played = listening(air.qso("UA9AF", "UA0CAA", 9), *heard, "+9 3620 PH UA9AF 14002 UA0CAA -")
    assert played.points("R3A-101") == [1, 1, 1, 1, 1, 0, 1]
    assert played.verdicts("R3A-101")[5] == "idle_call_limit"
