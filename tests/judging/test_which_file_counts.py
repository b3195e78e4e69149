"""Files that share a call, or their QSOs."""

import pytest

from contests import Played, rules_with
from qsojudge.examples import example_file
from qsojudge.judging import judge
from qsojudge_ingest.formats.log import LogFile

A, B, C = "UA9AAA", "UA9BBB", "UA9CCC"
RULES = rules_with("""
removals = [{ kind = "bad_serials", percent = 5 }]
categories = [{ id = "80", kind = "single", band = "80m" }, { id = "ALL", kind = "single" }]
""")
ON_80, ON_40 = f"+10 3520 CW 2 {B} 2", f"+5 7020 CW 1 {B} 1"


def file(name, call, *lines, header=()):
    return LogFile(name, example_file(RULES, call, header, lines).data)


def judged(*files):
    partner = file("z", B, f"+5 7020 CW 1 {A} 1", f"+10 3520 CW 2 {A} 2")
    found = judge(RULES, [*files, partner])
    return {each.call: each.score for each in found.outcome.results.entries}, found


def test_files_for_different_bands_make_one_entry_of_all_bands():
    scores, found = judged(
        file("a", A, ON_80, header=["CATEGORY-BAND: 80M"]), file("b", A, ON_40, header=["CATEGORY-BAND: 40M"])
    )
    entry = found.outcome.detail(A, "en", personal=False)
    assert (scores, entry.category, entry.status, [each.part for each in entry.qsos]) == (
        {A: 2, B: 2},
        "ALL",
        "ranked",
        ["80m", "40m"],
    )


def test_files_for_different_modes_make_one_entry():
    _, found = judged(file("a", A, ON_80), file("b", A, f"+30 3620 PH 1 {C} 1"))
    assert [each.part for each in found.outcome.detail(A, "en", personal=False).qsos] == ["CW", "PH"]


def test_the_same_qsos_with_the_band_set_right_are_a_new_version():
    scores, found = judged(file("a", A, ON_80.replace("3520", "7020")), file("b", A, ON_80))
    assert (scores[A], [each.file for each in found.refused]) == (1, ["a"])


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_with_no_times_the_fuller_file_counts_and_the_other_says_why(names):
    scores, found = judged(file(names[0], A, ON_40, ON_80), file(names[1], A, ON_40))
    assert (scores[A], "holds all its QSOs and more" in found.refused[0].text.en) == (2, True)


@pytest.mark.parametrize("name", ["a", "zz"])
def test_a_header_copied_from_a_friend_does_not_replace_the_friend_s_log(name):
    copied = file(name, A, ON_40, ON_80).data.replace(f"CALLSIGN: {A}".encode(), f"CALLSIGN: {B}".encode())
    assert judged(LogFile(name, copied))[0] == {A: 2, B: 2}


def test_the_same_qsos_under_a_call_that_nobody_logged_are_no_entry_and_the_judges_are_told():
    scores, found = judged(file("a", "UA9AAX", ON_40, ON_80), file("b", A, ON_40, ON_80))
    assert (scores, [(each.call, each.kind) for each in found.outcome.flags]) == (
        {A: 2, B: 2},
        [("UA9AAX", "same_qsos")],
    )


def test_a_band_with_no_file_is_a_log_not_sent():
    edi = f"[REG1TEST;1]\nPCall={A}\nPBand=7 MHz\n[QSORecords;1]\n260425;1605;{B};2;599;001;599;001;;;0;;;;\n"
    qso = judged(LogFile("a", edi.encode()))[1].outcome.detail(B, "en", personal=False).qsos[1]
    assert (qso.verdict, qso.explanation) == ("no_log", f"{A} sent no file for 80m.")


def test_another_day_s_qsos_are_claimed_but_count_neither_as_removed_nor_as_repeated_serials():
    entry = judged(file("a", A, f"-9000 3520 CW 1 {C} 7", f"-8999 3520 CW 2 {B} 8", ON_40, ON_80))[
        1
    ].outcome.results.entries[0]
    assert (entry.status, entry.claimed_qsos, entry.removed_qsos) == ("ranked", 4, 0)


def test_with_no_serial_a_call_that_others_logged_alike_is_no_miscopy():
    logs = {A: ["+10 3520 CW 14 UA9BBD 30"], B: [f"+10 3520 CW 15 {A} 14"]}
    rules = rules_with('exchange = [{ type = "age" }]')
    assert Played(rules, logs).verdicts(A) == ["busted_call"]
    assert Played(rules, logs | {C: ["+40 3520 CW 16 UA9BBD 30"]}).verdicts(A) == ["no_log"]
