from datetime import UTC, datetime

import pytest

from contests import bundled, rules_text, rules_with
from qsojudge.examples import differences
from qsojudge_domain.rules import RulesError, bundled_ids, copy_rules, parse_rules, rules_source


@pytest.mark.parametrize(
    ("extra", "key", "cause"),
    [
        ('[checking]\ntolerence = "2m"', "checking.tolerence", "no such key"),
        ("[checking]\ntolerance = 2", "checking.tolerance", "not a duration"),
        ('[checking]\nbusted_call = "sender"', "checking.busted_call", "'both' or 'receiver', not 'sender'"),
        ('tours = [{ length = "1h" }, { count = 2 }]', "tours[2].length", "required"),
        ('tours = [{ length = "1h", mini_tours = 7 }]', "tours[1]", "do not split"),
        ('tours = [{ length = "1h", modes = ["FM"] }]', "tours[1].modes", "'FM' is not one of: CW, PH"),
        ('points = [{ value = 1, received = { zone = ["1"] } }]', "points[1].received", "'zone' is not one of: serial"),
        ('repeats = { once_per = ["zone"] }', "repeats.once_per", "'zone' is not one of"),
        ('exchange = [{ type = "serial" }, { type = "serial" }]', "exchange", "'serial' is given twice"),
        ('standings = [{ id = "A", title = "A", when = { subjects = ["XX"] } }]', "standings[1].when.subjects", "'XX'"),
        (
            'teams = [{ id = "T", title = "T", members = [{ standings = ["B"], best = 1 }] }]',
            "teams[1].members[1].standings",
            "'B'",
        ),
        ('flags = [{ kind = "rank_below" }]', "flags[1].rank", "required"),
        ("[deadlines]\nranked = { days = 5 }\nchecklog = { days = 4 }", "deadlines.checklog", "comes before"),
        ("[deadlines]\nranked = { days = 5, hours = 1 }", "deadlines.ranked", "either days or hours"),
        ('[places]\nsubjects = "code,name_ru"', "places.subjects", "line 1: the columns district, call_blocks"),
    ],
)
def test_a_wrong_rules_file_is_told_by_key_and_cause(extra, key, cause):
    with pytest.raises(RulesError) as raised:
        parse_rules(rules_text(extra), "mine.toml")
    assert [found for found, _ in raised.value.faults] == [key]
    assert str(raised.value).startswith(f"mine.toml: {key}: ")
    assert cause in str(raised.value)


def test_broken_toml_is_told_by_line():
    with pytest.raises(RulesError, match=r"not valid TOML.*line 2"):
        parse_rules('id = "x"\ntitle = \n')


def test_next_years_contest_is_a_copy_with_one_date_changed():
    rules = parse_rules(copy_rules(rules_source("ural-2026"), "ural-2027", datetime(2027, 4, 24, 16, tzinfo=UTC)))
    assert rules.end == datetime(2027, 4, 24, 19, 59, tzinfo=UTC)
    assert rules.due(rules.deadlines.ranked) == datetime(2027, 4, 29, 23, 59, tzinfo=UTC)
    assert "# Reading:" in rules.source


def test_a_copy_to_another_start_loses_last_years_number_in_the_calendar():
    rules = rules_with('[official]\nekp = "28641"\nvenue = "Here"')
    starts = (None, rules.start, rules.start.replace(year=2027))
    copies = [parse_rules(copy_rules(rules.source, "next", start)).official for start in starts]
    assert [(each.ekp, each.venue.en) for each in copies] == [("28641", "Here"), ("28641", "Here"), (None, "Here")]


def test_tours_follow_each_other_with_their_pauses_and_mini_tours():
    rules = rules_with('tours = [{ length = "1h", mini_tours = 2 }, { length = "10m", pause = "5m" }]')
    start = rules.periods[0].first
    assert [(each.label, each.first - start, each.last - start) for each in rules.periods] == [
        ("1.1", 0, 29),
        ("1.2", 30, 59),
        ("2", 65, 74),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_rules_file_takes_in_the_subjects_table_that_it_names(tmp_path, encoding):
    (tmp_path / "ours.csv").write_text("code,name_ru,district,call_blocks\r\nZZ,Заречье,ural,9A\r\n", encoding=encoding)
    (tmp_path / "rules.toml").write_text(rules_text('[places]\nsubjects_file = "ours.csv"'), encoding=encoding)
    assert "Заречье" in parse_rules(rules_source(str(tmp_path / "rules.toml"))).places.subjects


@pytest.mark.parametrize("contest", bundled_ids())
def test_the_worked_examples_of_a_bundled_contest_hold(contest):
    rules = bundled(contest)
    assert rules.id == contest
    assert len(rules.examples) >= 2
    assert [differences(rules, example) for example in rules.examples] == [[]] * len(rules.examples)
