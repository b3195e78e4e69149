import pytest

from contests import Played, rules_with

RECEIVER_PAYS = '[checking]\nbusted_call = "receiver"\nbusted_exchange = "receiver"'
NO_SERIAL = 'exchange = [{ type = "number" }]'


def verdicts(ours, theirs, extra=""):
    played = Played(rules_with(extra), {"UA9AAA": ours, "UA9BBB": theirs})
    return played.verdicts("UA9AAA"), played.verdicts("UA9BBB")


@pytest.mark.parametrize(
    ("theirs", "expected"),
    [
        ("+12 3520 CW 7 UA9AAA 1", (["ok"], ["ok"])),
        ("+13 3520 CW 007 UA9AAA 001", (["time_mismatch"], ["time_mismatch"])),
        ("+10 7020 CW 007 UA9AAA 001", (["band_mismatch"], ["band_mismatch"])),
        ("+10 3520 PH 007 UA9AAA 001", (["mode_mismatch"], ["mode_mismatch"])),
        ("+10 3520 CW 008 UA9AAA 001", (["busted_exchange"], ["partner_busted_exchange"])),
        ("+10 3520 CW 008 UA9AAA 002", (["busted_exchange"], ["busted_exchange"])),
        ("+10 3520 CW 007 DL1XYZ 001", (["partner_busted_call"], ["busted_call"])),
        ("+10 3520 CW 007 UA9ABB 002", (["partner_busted_call"], ["busted_call"])),
        ("+10 3520 CW 007 DL/UA9AAA/P 002", (["partner_busted_call"], ["busted_call"])),
        ("+10 3520 CW 007 UA9CCC 002", (["not_in_log"], ["no_log"])),
        ("+13 3520 CW 007 UA9AAB 001", (["not_in_log"], ["no_log"])),
        ("+40 3520 CW 007 UA9AAA 002", (["time_mismatch"], ["time_mismatch"])),
        ("+40 3520 CW 008 UA9AAA 002", (["not_in_log"], ["not_in_log"])),
        ("+10 3520 CW 007 UA9AAA/QRP 001", (["ok"], ["ok"])),
        ("X +10 3520 CW 007 UA9AAA 001", (["ok"], ["excluded"])),
    ],
)
def test_two_lines_pair_by_the_five_passes(theirs, expected):
    assert verdicts(["+10 3520 CW 001 UA9BBB 007"], [theirs]) == expected


def test_agreeing_exchanges_win_over_the_closer_time():
    theirs = ["+10 3520 CW 005 UA9AAA 009", "+12 3520 CW 007 UA9AAA 002"]
    assert verdicts(["+10 3520 CW 001 UA9BBB 007"], theirs)[1] == ["not_in_log", "busted_exchange"]


def test_the_closer_time_wins_between_equals():
    theirs = ["+8 3520 CW 007 UA9AAA 001", "+11 3520 CW 007 UA9AAA 001"]
    assert verdicts(["+10 3520 CW 001 UA9BBB 007"], theirs)[1] == ["not_in_log", "ok"]


def test_two_agreeing_exchanges_apart_win_over_none_together():
    theirs = ["+10 3520 CW 003 UA9AAA 004", "+30 3520 CW 007 UA9AAA 001"]
    assert verdicts(["+10 3520 CW 001 UA9BBB 007"], theirs)[1] == ["not_in_log", "time_mismatch"]


@pytest.mark.parametrize(
    ("theirs", "expected"),
    [
        ("+40 3520 CW 17 UA9AAA 16", "time_mismatch"),
        ("+41 3520 CW 17 UA9AAA 16", "not_in_log"),
        ("+20 7020 CW 17 UA9AAA 16", "not_in_log"),
        ("+10 3520 CW 17 DL1XYZ 16", "not_in_log"),
        ("+10 3520 CW 17 UA9AAB 16", "partner_busted_call"),
    ],
)
def test_an_exchange_without_a_serial_pairs_on_stricter_terms(theirs, expected):
    assert verdicts(["+10 3520 CW 16 UA9BBB 17"], [theirs], NO_SERIAL)[0] == [expected]


@pytest.mark.parametrize(
    ("theirs", "expected"), [("007 UA9AAB 001", "busted_call"), ("007 UA9AAA 002", "busted_exchange")]
)
def test_where_only_the_receiver_pays_the_sender_keeps_the_qso(theirs, expected):
    assert verdicts(["+10 3520 CW 001 UA9BBB 007"], [f"+10 3520 CW {theirs}"], RECEIVER_PAYS) == (["ok"], [expected])


def test_a_repeat_replaces_a_failed_first_try_and_a_third_is_a_dupe():
    ours = ["+1 3520 CW 001 UA9BBB 009", "+10 3520 CW 002 UA9BBB 002", "+20 3520 CW 003 UA9BBB 003"]
    theirs = ["+1 3520 CW 001 UA9AAA 001", "+10 3520 CW 002 UA9AAA 002", "+20 3520 CW 003 UA9AAA 003"]
    assert verdicts(ours, theirs)[0] == ["busted_exchange", "ok", "dupe"]


def test_a_dupe_is_the_later_in_time_whatever_the_order_in_the_file():
    ours = ["+20 3520 CW 002 UA9BBB 002", "+1 3520 CW 001 UA9BBB 001"]
    assert verdicts(ours, ["+1 3520 CW 001 UA9AAA 001", "+20 3520 CW 002 UA9AAA 002"])[0] == ["dupe", "ok"]


def test_a_fault_of_one_log_alone_leaves_the_partner_its_qso():
    assert verdicts(["-1 3520 CW 001 UA9BBB 001"], ["+0 3520 CW 001 UA9AAA 001"]) == (["out_of_period"], ["ok"])


def test_a_station_cannot_confirm_itself():
    assert verdicts(["+1 3520 CW 001 UA9AAA 001"] * 2, ["+0 3520 CW 001 UA9CCC 001"])[0] == ["not_in_log"] * 2


@pytest.mark.parametrize(("minutes", "later"), [(1, 1), (100, 0)])
def test_thousands_of_identical_lines_between_two_logs_all_pair(minutes, later):
    ours = [f"+{number % minutes} 3520 CW 16 UA9BBB 17" for number in range(3000)]
    theirs = [f"+{number % minutes + later} 3520 CW 17 UA9AAA 16" for number in range(3000)]
    found, _ = verdicts(ours, theirs, NO_SERIAL + '\n[repeats]\nonce_per = "unlimited"')
    assert found.count("not_in_log") == 0


def test_a_verdict_carries_its_clause_the_partners_line_and_a_sentence():
    played = Played(
        "ural-2026",
        {
            "UA9AAA": ["+14 3620 PH 001 MO04 UA9ABC 017 MO05"],
            "UA9ABC": ["LOCATION: CB", "+14 3620 PH 018 MO05 UA9AAA 001 MO04"],
        },
    )
    qso = played.entry("UA9AAA").qsos[0]
    assert (qso.clause, qso.explanation) == ("13.10", "You logged 017; UA9ABC sent 018.")
    assert (qso.partner.line, qso.partner.text) == (4, "QSO: 3620 PH 2026-04-25 1614 UA9ABC 018 MO05 UA9AAA 001 MO04")
    assert played.entry("UA9ABC", "ru").qsos[0].explanation == "У вас передано 018, а у UA9AAA принято 017."
