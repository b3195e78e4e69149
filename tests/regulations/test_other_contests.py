"""Parts of the schema that the five SRR regulations do not use."""

import pytest

from air import Air, field_of
from contests import rules_with


@pytest.mark.parametrize(("logs", "points"), [(9, 0), (10, 1)])
def test_in_nrau_baltic_a_station_without_a_log_gives_a_point_if_it_stands_in_ten(logs, points):
    air = Air("nrau-baltic-cw-2022", "599 # UU", "3520 CW")
    for number in range(logs):
        air.qso(f"OH{number}AA", "SM5XYZ", confirmed=False)
    entry = air.judged().entry("OH0AA")
    assert (entry.qsos[0].verdict, entry.score) == ("no_log", points)


def test_in_nrau_baltic_only_listed_frequencies_and_regions_count():
    air = Air("nrau-baltic-ssb-2022", "59 # UU", "3650 PH").station("OH2DD", sends="59 # QQ")
    played = air.qso("OH2AA", "OH2BB").qso("OH2AA", "OH2CC", on="3651 PH").qso("OH2AA", "OH2DD", on="7000 PH").judged()
    assert (played.verdicts("OH2AA"), played.entry("OH2AA").multiplier) == (["ok", "forbidden_frequency", "ok"], 1)


def test_a_station_without_a_log_can_count_in_full_and_as_a_country():
    rules = rules_with(
        'multipliers = [{ of = "country", per = ["band"] }]\n[checking]\nno_log_credit = { least_logs = 1 }'
    )
    air = Air(rules, "#", "3520 CW").qso("UA9AAA", "DL1XYZ", confirmed=False).qso("UA9AAA", "F/DL1XYZ", confirmed=False)
    assert air.qso("UA9AAA", "DK1XYZ", on="7020 CW", confirmed=False).judged().entry("UA9AAA").score == 3 * 3


def test_a_penalty_per_line_never_takes_the_score_below_zero():
    air = Air(rules_with('penalties = [{ kind = "per_line", verdicts = ["busted_call"], points = 2 }]'), "#", "3520 CW")
    played = air.run("UA9AAA", 5, bad=1).run("UA9BBB", 1, bad=1).judged()
    assert [played.entry(call).score for call in ("UA9AAA", "UA9BBB")] == [3, 0]


def test_a_station_outside_the_admitted_place_is_a_check_log_and_one_of_no_known_place_is_flagged():
    air = Air(rules_with('eligibility = [{ place = { districts = ["ural"] } }]'), "#", "3520 CW")
    played = air.run("UA9AAA", 1).run("RA3AAA", 1).run("UA4GAA", 1).judged()
    assert [played.entry(call).status for call in ("UA9AAA", "RA3AAA", "UA4GAA")] == ["ranked", "checklog", "ranked"]
    assert played.flags("UA4GAA").keys() == {"place_unknown"}


def test_an_entry_earns_the_highest_rank_of_the_organisers_table_whose_conditions_it_meets():
    rules = rules_with("""
        [sports_ranks]
        standings = ["overall"]
        norms = [
            { rank = "II", least_percent_of_winner = 50 },
            { rank = "I", worst_place = 1, least_entries = 4 },
            { rank = "KMS", worst_place = 1, least_subjects = 2 },
        ]""")
    air = Air(rules, "#", "3520 CW")
    field_of(air, "UA9A", 4)
    assert [row.sports_rank for row in air.judged().results.standings[0].rows] == ["I", "II", "II", None]


def test_the_organisers_own_subjects_replace_the_bundled_ones():
    rules = rules_with('[places]\nsubjects = "code,name_ru,district,call_blocks\\nZZ,Заречье,ural,9A"')
    assert Air(rules, "#", "3520 CW").run("UA9AAA", 1).judged().entry("UA9AAA").subject == "ZZ"
