from string import Formatter

import pytest

from logs import EDI, ERMAK, codes, report, swap
from qsojudge_domain.limits import MAX_LOG_LINES
from qsojudge_ingest.formats.log import MAX_LOG_BYTES
from qsojudge_ingest.formats.messages import MESSAGES


@pytest.mark.parametrize(
    ("right", "wrong", "found"),
    [
        ("Образцов, Пётр, Петрович", "Obraztsov, Petr, Petrovich", {"missing_names_in_russian": [8]}),
        ("Петрович", "?", {"missing_names": [8]}),
        ("15.01.1980", "1980", {"missing_birth_date": [8]}),
        ("КМС", "?", {"missing_rank": [8]}),
        ("LOCATION: CB", "", {"missing_location": []}),
        (": CB", ": QQ", {"unknown_location": [6]}),
        ("FO-CHAMP", "CQ-WW", {"wrong_contest_name": [2]}),
        ("SINGLE-OP", "Z", {"category_not_stated": [4]}),
        ("2026-04-25 1810", "2025-04-25 1810", {"out_of_period": [10]}),
        ("7012", "7000", {"coarse_frequencies": [10]}),
        ("7012", "7050", {"forbidden_frequency": [10]}),
        ("002 MO05", "005 MO05", {"skipped_serials": [10]}),
        ("002 MO05", "001 MO05", {"repeated_serials": [10]}),
        ("002 MO05", "002 MO06", {"locator_changes": [10]}),
    ],
)
def test_the_receipt_tells_what_the_regulation_asks_for(right, wrong, found):
    assert codes(report(ERMAK.replace(right, wrong)).problems) == found


def test_tatarstan_asks_for_age_rank_and_email_and_a_foreigner_owes_no_russian_header():
    assert codes(report(EDI.replace("entrant@example.org", ""), "tatarstan-vhf-2026").problems).keys() == {
        "missing_birth_year", "missing_rank", "missing_email",
    }  # fmt: skip
    assert (
        report(
            "\n".join(line for line in ERMAK.replace("UA9AAA", "EW8AA").split("\n") if "OPERATORS" not in line)
        ).problems
        == []
    )


def test_the_claimed_score_is_what_the_log_would_make_if_all_were_confirmed():
    # Phone at 111 km, CW at 1975 km, and two squares.
    assert report(ERMAK).claimed_score == (4 + 1) + (2 + 2) + 2 * 2


def test_a_problem_on_300_lines_is_said_once_with_advice_in_russian():
    lines = "".join(f"QSO: 3621 PH 2026-04-25 2561 UA9AAA {number} MO05 RA9CKM 007 MO06\n" for number in range(3, 303))
    (problem,) = report(ERMAK.replace("END-OF-LOG:", lines + "END-OF-LOG:"), language="ru").problems
    assert (problem.code, problem.severity, problem.count, problem.lines) == (
        "bad_time",
        "error",
        300,
        list(range(11, 311)),
    )
    assert (problem.message, problem.advice) == ("«2561» — не время.", "Укажите время UTC, например 1605.")


def test_every_message_has_the_same_blanks_in_both_languages_and_every_problem_has_advice():
    for message in MESSAGES.values():
        english, russian = (
            {name for _, name, _, _ in Formatter().parse(text)} - {None} for text in (message.text.en, message.text.ru)
        )
        assert english == russian
        assert (message.advice is None) == (message.severity == "repair")


def test_the_limits_of_a_log():
    lines, size = ERMAK.count("\n"), len(ERMAK.encode())
    assert report(ERMAK + "\n" * (MAX_LOG_LINES - lines)).call == "UA9AAA"
    assert report(ERMAK + "\n" * (MAX_LOG_LINES - lines + 1)).problems[0].code == "too_many_lines"
    longest = "QSO: " + "9 " * ((MAX_LOG_BYTES - size - 6) // 2)
    assert codes(report(ERMAK.replace("END-", f"{longest}\nEND-")).problems) == {"line_too_long": [11]}
    assert report(ERMAK + " " * (MAX_LOG_BYTES - size + 1)).problems[0].code == "too_large"


@pytest.mark.parametrize(
    ("pairs", "code", "said"),
    [
        (("1605", "2005", "1810", "2255"), "hours_off", "3–4 h later"),
        (("1605", "1305", "1810", "1655"), None, ""),
        (("2026-04-25", "2026-04-24"), "days_off", "1 d earlier"),
        (("2026-04-25", "2027-04-25"), "days_off", "365 d later"),
        (("LOCATION", "GRID-LOCATOR: MO15AA\nLOCATION"), "locator_differs", "MO15AA"),
        (("LOCATION", "GRID-LOCATOR: MO05AA\nLOCATION"), None, ""),
        (("LOCATION", "CATEGORY-BAND: 160M\nLOCATION", "7012", "3512"), "band_differs", "on 80m"),
        (("MIXED", "CW", "7012 CW", "7082 PH"), "mode_differs", "in PH"),
    ],
)
def test_the_receipt_warns_of_a_slip_of_the_whole_log(pairs, code, said):
    slips = [each for each in report(swap(*pairs)(ERMAK)).problems if each.code.endswith(("_off", "_differs"))]
    assert [(each.code, said in each.message) for each in slips] == ([(code, True)] if code else [])


def test_the_receipt_warns_of_599_on_phone():
    text = "CALLSIGN: UA6AAA\nQSO: 3620 PH 2017-12-02 1500 UA6AAA 599 001 RA6BBB 59 001"
    assert codes(report(text, "north-caucasus-2017").problems)["cw_report_on_phone"] == [2]
