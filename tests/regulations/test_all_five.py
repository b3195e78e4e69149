"""Clauses that the five SRR regulations share."""

import pytest

from air import Air, crew, operator

SETUPS = {
    "ural-2026": ("# MO05", "3620 PH", 240),
    "tatarstan-vhf-2026": ("# LO45NS", "145300 FM", 60),
    "vogel-2025": ("1 #", "3620 PH", 180),
    "region-2019": ("14#", "3620 PH", 120),
    "north-caucasus-2017": ("59 #", "3620 PH", 240),
}
WITH_HF_RULES = ["ural-2026", "region-2019", "north-caucasus-2017"]
each_contest = pytest.mark.parametrize("contest", SETUPS)


def air(contest):
    return Air(contest, *SETUPS[contest][:2])


@each_contest
def test_times_may_differ_by_two_minutes_and_not_by_three(contest):
    played = air(contest).qso("UA9AAA", "UA9BBB", 5, their_time=7).qso("UA9AAA", "UA9CCC", 5, their_time=8).judged()
    assert played.verdicts("UA9AAA") == ["ok", "time_mismatch"]
    assert played.verdicts("UA9CCC") == ["time_mismatch"]
    assert played.entry("UA9CCC").qsos[0].clause


@each_contest
def test_the_first_and_the_last_minute_count_and_those_beside_them_do_not(contest):
    contest_air, last = air(contest), SETUPS[contest][2] - 1
    for minute, partner in ((-1, "UA9BBB"), (0, "UA9CCC"), (last, "UA9DDD"), (last + 1, "UA9EEE")):
        contest_air.qso("UA9AAA", partner, minute, "3520 CW" if contest == "north-caucasus-2017" and minute else None)
    assert contest_air.judged().verdicts("UA9AAA") == ["out_of_period", "ok", "ok", "out_of_period"]


@each_contest
def test_no_log_no_credit_and_no_credit_without_confirmation(contest):
    played = (
        air(contest)
        .qso("UA9AAA", "DL1XYZ", confirmed=False)
        .qso("UA9AAA", "UA9BBB", confirmed=False)
        .run("UA9BBB", 1, at=9)
        .judged()
    )
    assert (played.verdicts("UA9AAA"), played.entry("UA9AAA").score) == (["no_log", "not_in_log"], 0)


@each_contest
def test_other_bands_and_modes_do_not_count(contest):
    frequency, mode = SETUPS[contest][1].split()
    played = (
        air(contest).qso("UA9AAA", "UA9BBB", on=f"14200 {mode}").qso("UA9AAA", "UA9CCC", on=f"{frequency} RY").judged()
    )
    assert played.verdicts("UA9AAA") == ["wrong_band", "wrong_mode"]


@each_contest
def test_a_miscopied_call_costs_both_sides_except_in_tatarstan(contest):
    played = air(contest).qso("UA9AAA", "UA9BBB", call="UA9BBD").judged()
    assert played.verdicts("UA9AAA") == ["busted_call"]
    assert played.verdicts("UA9BBB") == ["ok" if contest == "tatarstan-vhf-2026" else "partner_busted_call"]


@each_contest
def test_a_miscopied_serial_costs_both_sides_except_in_tatarstan(contest):
    played = air(contest).qso("UA9AAA", "UA9BBB", copied=SETUPS[contest][0].replace("#", "009")).judged()
    assert played.verdicts("UA9AAA") == ["busted_exchange"]
    assert played.verdicts("UA9BBB") == ["ok" if contest == "tatarstan-vhf-2026" else "partner_busted_exchange"]


@each_contest
def test_a_number_of_operators_that_does_not_fit_the_category_is_a_flag(contest):
    contest_air, young = air(contest), {"tatarstan-vhf-2026": 2010}.get(contest, 2005)
    for size in (1, 2, 3, 4):
        contest_air.station(f"UA9AA{'_ABCD'[size]}", *crew(*[young] * size)).run(f"UA9AA{'_ABCD'[size]}", 1)
    played = contest_air.station("UA9AAE", operator(2005)).run("UA9AAE", 1).judged()
    assert ["operator_count" in played.flags(f"UA9AA{each}") for each in "ABCDE"] == [True, False, False, True, False]


@pytest.mark.parametrize("contest", WITH_HF_RULES)
def test_a_qso_strictly_between_7040_and_7060_is_void_for_whoever_logged_it_there(contest):
    contest_air = air(contest)
    for khz, partner in ((7040, "UA9BBB"), (7041, "UA9CCC"), (7059, "UA9DDD"), (7060, "UA9EEE"), (7000, "UA9FFF")):
        contest_air.qso("UA9AAA", partner, on=f"{khz} PH", their_on="7080 PH")
    played = contest_air.judged()
    assert played.verdicts("UA9AAA") == ["ok", "forbidden_frequency", "forbidden_frequency", "ok", "ok"]
    assert played.flags("UA9AAA")["forbidden_frequency"].lines == [4, 5]
    assert played.verdicts("UA9CCC") == ["ok"]


@pytest.mark.parametrize("contest", ["ural-2026", "vogel-2025", "region-2019"])
@pytest.mark.parametrize(
    ("call", "flagged"), [("RA3AAA", True), ("RA3AAA/9", True), ("RA3AAA/8", False), ("UA9CAA", False)]
)
def test_a_station_away_from_its_district_must_sign_that_districts_digit(contest, call, flagged):
    played = air(contest).station(call, "LOCATION: CB").run(call, 1).judged()
    assert ("district_digit" in played.flags(call)) == flagged
