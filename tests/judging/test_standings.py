from contests import Played, rules_with


def hub_and_spokes(extra, logs):
    """Each station makes so many good QSOs and so many unconfirmed ones with a check log."""
    hub, spokes = ["CATEGORY: CHECKLOG"], {}
    for call, (good, bad, *header) in logs.items():
        spokes[call] = [*header, *(f"+{5 * n} 3520 CW {n + 1} RA3HUB {n + 1}" for n in range(good + bad))]
        hub += [f"+{5 * n} 3520 CW {n + 1} {call} {n + 1}" for n in range(good)]
    return Played(rules_with(extra + '\n[repeats]\nonce_per = "unlimited"'), spokes | {"RA3HUB": hub})


def test_equal_scores_share_a_place_and_a_check_log_stands_in_no_table():
    played = hub_and_spokes("", {"UA9AAA": (2, 1), "UA9BBB": (2, 0), "UA9CCC": (1, 0)})
    assert played.standing("overall") == [(1, "UA9AAA", 2), (1, "UA9BBB", 2), (3, "UA9CCC", 1)]
    assert played.entry("RA3HUB").status == "checklog"


def test_the_confirmed_share_breaks_a_tie():
    played = hub_and_spokes('[ranking]\ntie_break = ["confirmed_share"]', {"UA9AAA": (2, 1), "UA9BBB": (2, 0)})
    assert played.standing("overall") == [(1, "UA9BBB", 2), (2, "UA9AAA", 2)]


def test_a_team_is_its_subjects_best_stations_and_location_outranks_the_callsign():
    teams = 'teams = [{ id = "T", title = "T", members = [{ standings = ["overall"], best = 2 }] }]'
    played = hub_and_spokes(
        teams, {"UA9AAA": (4, 0), "UA9ABB": (1, 0), "UA9CCC": (3, 0, "LOCATION: CB"), "UA9CDD": (5, 0)}
    )
    rows = [
        (row.place, row.subject, row.score, [each.call for each in row.members]) for row in played.results.teams[0].rows
    ]
    assert rows == [(1, "CB", 7, ["UA9AAA", "UA9CCC"]), (2, "SV", 5, ["UA9CDD"])]
