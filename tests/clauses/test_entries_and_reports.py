"""An entry for each band, places with no gaps, and what a report opens with."""

from contests import Played, rules_with, worked
from qsojudge_scoring.core.reports import check_reports
from qsojudge_scoring.documents.check_report import as_text


def test_a_call_has_an_entry_on_each_band():
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 RA3CCC", "+3 7020 RA3BBB")
    results = Played(rules_with("entry_per_band = true"), logs).results
    assert {each.part: each.score for each in results.entries if each.call == "RA3AAA"} == {"80m": 2, "40m": 1}


def test_a_log_may_declare_two_single_bands():
    logs = worked(
        "DL1AAA", "+1 7020 F5AAA", "+2 14020 G3AAA", "+3 21020 I2AAA", header=["CATEGORY-BAND: 40M, 20M"], sends="599 1"
    )
    entries = [each for each in Played("rdxc-2026", logs).results.entries if each.call == "DL1AAA"]
    assert {each.category: each.score for each in entries} == {"SOSB-40M": 3, "SOSB-20M": 3}


def test_places_with_no_gaps():
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 7020 RA3BBB") | worked("RA3CCC", "+3 RA3DDD")
    places = [
        [row[0] for row in Played(rules_with(f"ranking = {{ gaps = {gaps} }}"), logs).standing("overall")]
        for gaps in ("true", "false")
    ]
    assert places == [[1, 1, 3, 3], [1, 1, 2, 2]]


def test_a_category_by_assistance_and_transmitters():
    logs = worked("DL1AAA", "+1 F5AAA", header=["CATEGORY-ASSISTED: ASSISTED", "CATEGORY-POWER: LOW"], sends="599 14")
    logs["F5AAA"] += ["CATEGORY-OPERATOR: MULTI-OP", "CATEGORY-TRANSMITTER: TWO"]
    assert [each.category for each in Played("cq-ww-cw-2024", logs).results.entries] == ["SOA-ALL-LOW", "M2"]


def test_a_report_has_the_raw_score_the_error_rate_and_uniques_with_their_likely_calls():
    rules = rules_with("checking = { no_log_credit = { least_logs = 1 } }")
    logs = worked("RA3AAA", "+1 RA3BBB", "+2 7020 RA3CCC")
    logs["RA3AAA"] += ["+10 3520 CW 1 UA9XYA 1", "+20 3520 CW 1 RW0QQ 1", "+30 7020 CW 1 RA3BBB 1"]
    for call in ("RA3BBB", "RA3CCC"):
        logs[call].append("+11 3520 CW 1 UA9XYZ 1")
    (report,) = check_reports(Played(rules, logs).outcome, "en", "RA3AAA")
    assert (report.entry.raw_score, report.entry.score) == (5, 4)
    assert (report.error_rate.percent, report.error_rate.median_percent) == (20, 0)
    assert [(each.call, each.likely) for each in report.uniques] == [("UA9XYA", "UA9XYZ"), ("RW0QQ", None)]
    assert [(each.band, each.raw_points, each.points) for each in report.by_band] == [("80m", 3, 3), ("40m", 2, 1)]
    assert [(each.band, each.credited, each.lost) for each in report.hours] == [("80m", 3, 0), ("40m", 1, 1)]
    assert "UA9XYZ" in as_text(report, rules, "ru")


def test_a_report_has_the_bearing_and_distance_of_each_station():
    rules = rules_with('exchange = [{ type = "locator" }]')
    logs = worked("RA3AAA", "+1 RA3BBB KO85TM", "+2 RA3CCC KO84TA", sends="KO85TA")
    (report,) = check_reports(Played(rules, logs).outcome, "en", "RA3AAA")
    assert [(each.call, each.bearing, each.km) for each in report.worked] == [("RA3BBB", 0, 56), ("RA3CCC", 180, 111)]


def test_with_no_cross_check_every_qso_counts_and_one_with_oneself_is_flagged():
    played = Played(
        rules_with("checking = { cross_check = false }"), {"RA3AAA": ["+1 3520 CW 1 RA3BBB 1", "+2 3520 CW 2 RA3AAA 2"]}
    )
    assert played.verdicts("RA3AAA") == ["ok", "ok"]
    assert played.flags("RA3AAA")["works_itself"].lines == [played.entry("RA3AAA").qsos[1].line]
