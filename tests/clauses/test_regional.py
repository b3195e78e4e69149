"""Clauses of regional regulations. The contests are synthetic."""

import pytest

from contests import Played, rules_text, rules_with, worked
from logs import report
from qsojudge.judging import judge
from qsojudge_domain.rules import RulesError, parse_rules
from qsojudge_domain.rules.consistency import hints
from qsojudge_ingest.formats.log import LogFile

VHF = """
id = "test"
title = "Test"
start = 2026-04-25T16:00:00Z
bands = ["2m", "70cm", "2.5mm"]
modes = ["CW"]
tours = [{ length = "2h" }]
exchange = [{ type = "locator" }]
distance = [{ rounding = "half_up" }]
"""
HOME, NEAR, FAR = "KO85TA", "KO85TM", "KO84TA"


def test_more_points_for_a_station_in_one_oblast():
    rules = rules_with('points = [{ value = 5, worked = { subjects = ["BO"] } }, { value = 1, otherwise = true }]')
    assert Played(rules, worked("RA3AAA", "+1 RA3ZAA", "+2 UA9CAA")).points("RA3AAA") == [5, 1]


def test_a_class_for_one_tour_only():
    rules = rules_with('categories = [{ id = "ALL" }, { id = "T1", qsos = { tours = [1] } }]')
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 RA3CCC", "+70 RA3DDD", header=["CATEGORY: T1"])
    played = Played(rules, logs)
    assert (played.entry("RA3AAA").score, played.verdicts("RA3AAA")[2]) == (2, "outside_category")
    assert played.verdicts("RA3DDD") == ["ok"]


def test_the_best_two_tours_of_three():
    rules = rules_with(
        'tours = [{ length = "1h", count = 3 }]\nstandings = [{ id = "A", title = "A", best_tours = 2 }]'
    )
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 RA3CCC", "+70 RA3DDD", "+130 RA3EEE", "+131 RA3FFF")
    assert Played(rules, logs).standing("A")[0] == (1, "RA3AAA", 4)


def test_a_table_for_each_band_from_all_band_logs():
    rules = parse_rules(VHF + 'standings = [{ id = "A", title = "A", split = "band", also_whole = true }]')
    logs = worked(
        "RA3AAA", f"+1 144050 RA3BBB {NEAR}", f"+2 144050 RA3CCC {FAR}", f"+3 432050 RA3BBB {NEAR}", sends=HOME
    )
    played = Played(rules, logs)
    assert [played.standing(table)[0][2] for table in ("A", "A/2m", "A/70cm")] == [223, 167, 56]
    assert [call for _, call, _ in played.standing("A/70cm")] == ["RA3AAA", "RA3BBB"]


def test_a_foreigner_is_ranked_only_with_a_qso_with_russia():
    rules = rules_with(
        'eligibility = [{ when = { foreign = true }, least_qsos = 1, qsos = { worked = { countries = ["Russia"] } } }]'
    )
    played = Played(rules, worked("EW8AA", "+1 LY2AA", "+2 RA3AAA"))
    assert [call for _, call, _ in played.standing("overall")] == ["EW8AA", "RA3AAA"]
    assert played.entry("LY2AA").status == "checklog"


def test_an_interval_or_another_station_in_between():
    rules = rules_with("""
points = [{ value = 10, modes = ["PH"] }, { value = 15, modes = ["CW"] }]
repeats = { once_per = ["band", "mode"], least_interval = "5m", or_qsos_between = 1 }
""")
    logs = worked("RA0AAA", "+1 3620 PH RA0BBB", "+2 3620 PH RA0CCC", "+3 RA0BBB")
    logs["RA0BBB"].insert(1, "+2 3620 PH 1 RA0DDD 1")
    assert Played(rules, logs).entry("RA0AAA").score == 35
    assert Played(rules, worked("RA0AAA", "+1 3620 PH RA0BBB", "+3 RA0BBB")).verdicts("RA0AAA") == ["ok", "too_soon"]


def test_an_interval_whatever_the_band():
    rules = rules_with('repeats = { least_interval = "10m", interval_per = [] }')
    assert Played(rules, worked("RA3AAA", "+1 RA3BBB", "+3 7020 RA3BBB")).verdicts("RA3AAA") == ["ok", "too_soon"]


def test_half_the_points_for_a_station_with_no_log_that_others_have_too():
    rules = parse_rules(
        VHF + 'checking = { no_log_credit = { least_logs = 3 }, shares = [{ verdicts = ["no_log"], percent = 50 }] }'
    )
    logs = worked("RA3AAA", f"+1 144050 RA3BBB {NEAR}", sends=HOME)
    logs["RA3AAA"] += [f"+2 144050 CW {HOME} UA1XYZ KO83TA", f"+3 144050 CW {HOME} RW9QQ KO83TA"]
    logs["RA3BBB"] += [f"+4 144050 CW {NEAR} UA1XYZ KO83TA"]
    logs["RA3CCC"] = [f"+5 144050 CW {FAR} UA1XYZ KO83TA"]
    assert Played(rules, logs).points("RA3AAA") == [56, 111, 0]


def test_distance_from_the_headers_locators():
    rules = rules_with('points = []\ndistance = [{ rounding = "half_up" }]\nmultipliers = [{ of = "station" }]')
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 RA3CCC")
    for call, locator in zip(logs, (HOME, NEAR, FAR), strict=True):
        logs[call].insert(0, f"GRID-LOCATOR: {locator}")
    assert Played(rules, logs).entry("RA3AAA").score == 334
    del logs["RA3CCC"][0]
    assert "locator_unknown" in Played(rules, logs).flags("RA3CCC")


def test_members_send_a_code_and_others_a_serial():
    rules = rules_with('exchange = [{ type = "rst" }, { type = "code", or_type = "serial" }]')
    logs = {"RA3AAA": ["+1 3520 CW 599 STV001 RA3BBB 599 001"], "RA3BBB": ["+1 3520 CW 599 001 RA3AAA 599 STV001"]}
    played = Played(rules, logs)
    assert played.verdicts("RA3AAA") == played.verdicts("RA3BBB") == ["ok"]
    logs["RA3BBB"] = ["+1 3520 CW 599 001 RA3AAA 599 STV002"]
    assert Played(rules, logs).verdicts("RA3BBB") == ["busted_exchange"]


def test_a_part_of_the_exchange_that_only_some_send():
    rules = rules_with("""exchange = [
        { type = "rst" }, { type = "age" }, { type = "call", optional = true }, { type = "age", name = "their_age", optional = true },
    ]""")
    logs = {
        "RA3AAA": ["+1 3520 CW 599 61 UA3XYZ 78 RA3BBB 599 55"],
        "RA3BBB": ["+1 3520 CW 599 55 RA3AAA 599 61 UA3XYZ 78"],
    }
    played = Played(rules, logs)
    assert played.verdicts("RA3AAA") == played.verdicts("RA3BBB") == ["ok"]


def test_teams_of_an_oblasts_districts():
    rules = rules_with(
        'teams = [{ id = "T", title = "T", by = "local_district", members = [{ standings = ["overall"], best = 3 }] }]'
    )
    logs = worked("RA3DAA", "+1 RA3DBB", "+2 RA3DCC")
    for call, district in zip(logs, ("MO-01", "MO-01", "MO-02"), strict=True):
        logs[call].insert(0, f"LOCATION: {district}")
    (table,) = Played(rules, logs).results.teams
    assert [(row.title.en, row.score) for row in table.rows] == [("MO-01", 3), ("MO-02", 1)]


def test_a_qso_on_122_ghz_scores():
    assert Played(parse_rules(VHF), worked("RA3AAA", f"+1 122G RA3BBB {NEAR}", sends=HOME)).points("RA3AAA") == [56]


def test_a_rules_file_may_name_bands_and_modes_as_people_do():
    rules = parse_rules(VHF.replace('"2.5mm"', '"10GHz"').replace('"CW"', '"SSB"'))
    assert (rules.bands[-1], rules.modes) == ("3cm", ("PH",))


@pytest.mark.parametrize(
    ("extra", "said"),
    [
        ('checking = { tolerence = "3m" }', ["tolerance?", "busted_call"]),
        ('points = [{ value = 1, worked = { countries = ["European Russia"] } }]', ["Russia"]),
        ('points = [{ value = 1, worked = { entities = ["Europe Russia"] } }]', ["European Russia"]),
    ],
)
def test_a_fault_names_what_is_nearest(extra, said):
    with pytest.raises(RulesError) as raised:
        rules_with(extra)
    cause = str(raised.value).replace("'European Russia' is", "")
    assert [each for each in said if each not in cause] == []
    assert "Afghanistan" not in cause


def test_a_split_by_district_says_which_kind_it_means():
    (hint,) = hints(rules_with('standings = [{ id = "A", title = "A", split = "district" }]'))
    assert "federal district" in hint.cause.en
    assert "local_district" in hint.cause.ru


def cabrillo(call, *qsos):
    lines = [f"QSO: 3520 CW 2026-04-25 160{minute} {call} {qso}" for minute, qso in enumerate(qsos)]
    return LogFile(f"{call}.log", "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", *lines, "END-OF-LOG:"]).encode())


def test_a_malformed_exchange_names_the_field_and_what_stood_there():
    rules = parse_rules(rules_text('exchange = [{ type = "rst" }, { type = "serial" }]'))
    file = cabrillo("RA3AAA", "599 STV001 RA3BBB 599 001", "599 STV001 RA3CCC 599 002")
    (problem,) = [each for each in report(file.data, rules).problems if each.code == "malformed_sent"]
    assert problem.message.startswith("The sent exchange has “STV001” for the serial number, where a number")


def test_a_refused_log_is_told_from_none_and_the_judges_see_what_it_costs():
    refused = cabrillo("RA3BBB", "RA3AAA 599 001", "RA3CCC 599 001")
    rules = parse_rules(rules_text('exchange = [{ type = "rst" }, { type = "serial" }]'))
    judged = judge(rules, [cabrillo("RA3AAA", "599 001 RA3BBB 599 001"), refused])
    assert len(judged.refused) == 1
    assert "could not be read" in judged.outcome.detail("RA3AAA", "en", personal=False).qsos[0].explanation
    (flag,) = [each for each in judged.outcome.flags if each.kind == "log_refused"]
    assert (flag.call, [each.call for each in flag.costs]) == ("RA3BBB", ["RA3AAA"])
