"""Limits on operating, and penalties."""

import pytest

from contests import Played, rules_with, worked

LONG = 'tours = [{ length = "12h" }]\n'
CALLS = [f"UA9C{letter * 2}" for letter in "ABCDEFGHIJKL"]


def played(extra, *qsos, calls=CALLS, header=()):
    """Each QSO is `+minutes frequency [transmitter]`, with a station of its own."""
    logs = worked("RA3AAA", *(f"{' '.join(qso.split()[:2])} {call}" for qso, call in zip(qsos, calls, strict=False)))
    logs["RA3AAA"] = [
        *header,
        *(" ".join([line, *qso.split()[2:]]) for line, qso in zip(logs["RA3AAA"], qsos, strict=True)),
    ]
    return Played(rules_with(LONG + extra), logs)


def lost(game):
    return {number: qso for number, qso in enumerate(game.entry("RA3AAA").qsos) if qso.verdict != "ok"}


def test_operating_time_stops_for_breaks_and_later_qsos_still_confirm_partners():
    limit = 'limits = [{ kind = "operating_time", most = "2h" }]'
    game = played(limit, "+0 3520", "+59 3520", "+119 3520", "+178 3520", "+179 3520", "+181 3520")
    ((number, qso),) = lost(game).items()
    assert (number, qso.verdict) == (5, "time_limit")
    assert "18:59" in qso.explanation
    assert game.verdicts(CALLS[5]) == ["ok"]
    assert (game.entry("RA3AAA").score, game.entry("RA3AAA").raw_score) == (5, 6)


def test_only_so_many_breaks_stop_the_time():
    qsos = ("+0 3520", "+100 3520", "+200 3520")
    limit = 'limits = [{{ kind = "operating_time", most = "1h", most_breaks = {} }}]'
    assert [list(lost(played(limit.format(breaks), *qsos))) for breaks in (0, 1, 2)] == [[1, 2], [2], []]


def test_a_limit_is_only_for_the_entries_that_it_names():
    limit = 'limits = [{ kind = "operating_time", most = "10m", when = { kinds = ["multi"] } }]'
    assert lost(played(limit, "+0 3520", "+30 3520")) == {}
    assert list(lost(played(limit, "+0 3520", "+30 3520", header=["CATEGORY-OPERATOR: MULTI-OP"]))) == [1]


def test_an_overlay_scores_its_first_hours_and_the_entry_all():
    standing = (
        'standings = [{ id = "A", title = "A", when = { overlays = ["CLASSIC"] }, operating_time = { most = "30m" } }]'
    )
    game = played(standing, "+0 3520", "+29 3520", "+31 3520", header=["CATEGORY-OVERLAY: CLASSIC"])
    assert (game.standing("A"), game.entry("RA3AAA").score) == ([(1, "RA3AAA", 2)], 3)


def test_band_changes_are_counted_anew_in_each_clock_hour():
    limit = 'limits = [{ kind = "band_changes", most = 1, per = ["hour"] }]'
    found = lost(played(limit, "+0 3520", "+10 7020", "+20 3520", "+59 3520", "+60 7020"))
    assert {number: qso.verdict for number, qso in found.items()} == {2: "band_change_limit", 3: "band_change_limit"}
    assert "16:20" in found[3].explanation


def test_band_changes_are_counted_for_each_transmitter():
    limit = 'limits = [{ kind = "band_changes", most = 1, per = ["hour", "transmitter"] }]'
    qsos = ("+0 3520 0", "+1 7020 1", "+2 3520 0", "+3 3520 1", "+4 7020 1", "+5 7020 0")
    assert list(lost(played(limit, *qsos))) == [4]
    unnamed = played(limit, *(each[:-2] for each in qsos))
    assert lost(unnamed) == {}
    assert "no_transmitters" in unnamed.flags("RA3AAA")


def test_the_ten_minute_rule():
    found = lost(
        played('limits = [{ kind = "band_stay", least = "10m" }]', "+1 3520", "+10 7020", "+11 7020", "+20 3520")
    )
    assert {number: qso.verdict for number, qso in found.items()} == {1: "band_stay_limit", 3: "band_stay_limit"}
    assert "16:01" in found[1].explanation
    assert "16:11" in found[3].explanation


@pytest.mark.parametrize("named", [True, False])
def test_a_second_signal_may_work_only_new_multipliers(named):
    rules = """
multipliers = [{ of = "country", per = ["band"] }]
limits = [{ kind = "band_stay", least = "10m", signals = "and_multipliers" }]
"""
    qsos = ("+0 3520 0", "+1 3520 0", "+2 7020 1", "+3 3520 0", "+4 7020 1", "+5 7020 1", "+6 3520 0")
    calls = ("UA9CAA", "UA9CBB", "DL1AAA", "UA9CCC", "DL2BBB", "F5AAA", "UA9CDD")
    assert list(lost(played(rules, *(each if named else each[:-2] for each in qsos), calls=calls))) == [4]


@pytest.mark.parametrize(("verdict", "score"), [("not_in_log", (12 - 6) * 4), ("busted_call", 12 * 4)])
def test_a_multiple_of_the_points_comes_off_before_multiplying(verdict, score):
    penalty = f'penalties = [{{ kind = "times_points", verdicts = ["{verdict}"], times = 2 }}]'
    logs = worked("RA3AAA", *(f"+{minute} {call}" for minute, call in enumerate(CALLS[:4])))
    logs["RA3AAA"].append(f"+30 7020 CW 1 {CALLS[0]} 1")
    rules = rules_with(f'points = [{{ value = 3 }}]\nmultipliers = [{{ of = "station" }}]\n{penalty}')
    entry = Played(rules, logs).entry("RA3AAA")
    assert (entry.score, entry.raw_score) == (score, 60)


@pytest.mark.parametrize(
    ("contest", "exchange", "score"),
    [
        ("cq-ww-cw-2024", "599 5", (12 - 6) * 2),
        ("cq-wpx-cw-2025", "599 5", (12 - 3) * 1),
        ("rdxc-2026", "599 5", (20 - 15) * 1),
    ],
)
def test_each_bundled_penalty(contest, exchange, score):
    logs = worked("W1AAA", *(f"+{n} 14020 DL1{letter * 3}" for n, letter in enumerate("ABCD")), sends=exchange)
    logs["W1AAA"].append(f"+90 21020 CW {exchange} DL1AAA {exchange}")
    assert Played(contest, logs).entry("W1AAA").score == score


def test_a_penalty_never_makes_a_score_negative():
    logs = worked("RA3AAA", "+1 RA3BBB")
    logs["RA3AAA"].append("+30 7020 CW 1 RA3BBB 1")
    rules = rules_with('penalties = [{ kind = "times_points", verdicts = ["not_in_log"], times = 3 }]')
    assert Played(rules, logs).entry("RA3AAA").score == 0
