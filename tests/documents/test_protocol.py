from dataclasses import replace
from datetime import datetime

import pytest

from contests import Played, all_work_all, rules_with
from qsojudge_domain.departures import Departure
from qsojudge_scoring.documents.captions import dates
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.diplomas import diplomas_pdf
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.documents.protocol_xlsx import protocol_xlsx


def test_it_has_every_section(protocol, text_of):
    text = text_of(protocol)
    expected = [
        "Final results, edition 2 of 10 May 2026",
        "Судья Запасной А. А.",
        "Главный судья Судейкин П. П. ССВК Курганская область",
        "1 UA9AAA Образцов Пётр Петрович 1987 I Chelyabinsk Oblast",
        "UA9AAA (5), UA9AAB (3)",
        "title “Champion”, diploma",
        "Certificates: DL1ABC, UA9AAC.",
        "Candidate Master",
        "Removed stations",
        "Two signals at once.",
        "RZ3DAA",
        "Penalty 1 A wide signal.",
        "Results of UA9AAA, line 9 Rejected. Logs agree.",
        "Главный судья Судейкин П. П., ССВК",
    ]
    assert [each for each in expected if each not in text] == []
    assert text.count("Запасной") == 1


def test_in_russian(protocol, text_of):
    text = text_of(replace(protocol, edition=None, protests=[]), "ru")
    for each in ("25 апреля 2026 года", "Проект: результаты не опубликованы", "Снятые с зачёта", "Протесты Нет."):
        assert each in text


def test_personal_data_is_kept_out(protocol, text_of):
    named, nameless = text_of(protocol), text_of(replace(protocol, names=False))
    for_signing = ["Образцов", "Тренеров", "Исправленов", "1987", "personal data"]
    assert [each for each in (*for_signing, "1961", "example.org") if each in named] == for_signing
    assert [each for each in (*for_signing, "1961", "example.org", "Sports rank ", "Coach") if each in nameless] == []


@pytest.mark.parametrize("name", ["=1+1", "<script>", '#read("x")', "<r>&</r>", "*a* $b$ \\"])
def test_a_name_is_only_text(renamed, printed, name):
    protocol = renamed(name)
    assert f"UA9AAA {name}" in printed.pdf(protocol)
    assert f"Coach: {name}" in printed.diplomas(protocol, only="UA9AAA")[0]
    cells = [cell for row in printed.book(protocol)["Standings"] for cell in row if str(cell.value).strip() == name]
    assert [cell.data_type for cell in cells] == ["s"] * len(cells) != []


def test_scores_are_numbers_in_the_workbook(protocol, printed):
    rows = list(printed.book(replace(protocol, names=False))["Standings"].values)
    assert (3, "UA9AAC", "Chelyabinsk Oblast", 2, 2, 2) in rows


@pytest.mark.parametrize(
    ("reason", "said"), [("Зовёт отпуск.", "The judges' reason: Зовёт отпуск."), (None, "No reason was given.")]
)
def test_departures_from_the_usual_order_are_printed_with_their_reason(protocol, text_of, reason, said):
    departures = [Departure(code="no_preliminary"), Departure(code="open_flags", count=3)]
    text = text_of(replace(protocol, departures=departures, reason=reason))
    assert f"No preliminary results were published. Flags left open: 3. {said}" in text
    assert [each for each in ("Departures", "No reason") if each in text_of(protocol)] == []


@pytest.mark.parametrize(
    ("state", "rulings", "said"),
    [
        ("upheld", [], ["No ruling was made"]),
        ("upheld", [2, 3], ["rulings: no. 2, 3."]),
        ("upheld", None, []),
        ("rejected", [], []),
    ],
)
def test_an_upheld_protest_names_its_rulings_or_says_that_there_are_none(protocol, text_of, state, rulings, said):
    protest = protocol.protests[0].model_copy(update={"state": state, "rulings": rulings})
    text = text_of(replace(protocol, protests=[protest]))
    assert [each for each in ("No ruling was made", "rulings: no. 2, 3.") if each in text] == said


def test_a_ruling_names_the_protest_that_it_answers(text_of):
    decision = {"action": "penalty", "call": "UA9AAA", "points": 1, "protest": 7}
    played = Played(rules_with(), all_work_all(["UA9AAA", "UA9BBB"]), decisions=[decision])
    assert "Penalty 1, on protest no. 7" in text_of(Protocol(played.outcome))


def test_a_contest_with_no_entries(text_of):
    assert "0 in all" in text_of(Protocol(Played(rules_with(), {}).outcome))


def test_a_long_table_repeats_its_head_on_every_page(printed):
    calls = [f"UA9A{chr(65 + number // 26)}{chr(65 + number % 26)}" for number in range(300)]
    logs = {call: [f"+0 3520 CW 001 {calls[number ^ 1]} 001"] for number, call in enumerate(calls)}
    pages = printed.pages(protocol_pdf(Protocol(Played(rules_with(), logs).outcome), "en"))
    assert set(calls) <= set(" ".join(pages).split())
    assert all("Place Call" in page for page in pages if "UA9A" in page)


@pytest.mark.parametrize("make", [protocol_pdf, protocol_xlsx, diplomas_pdf])
def test_the_same_input_gives_the_same_bytes(protocol, make):
    assert make(protocol, "ru") == make(protocol, "ru")


@pytest.mark.parametrize(
    ("first", "last", "written"),
    [
        ("2026-04-25", "2026-04-26", "25–26 April 2026"),
        ("2026-04-30", "2026-05-01", "30 April – 1 May 2026"),
        ("2026-12-31", "2027-01-01", "31 December 2026 – 1 January 2027"),
    ],
)
def test_a_contest_of_two_days(first, last, written):
    assert dates(*(datetime.fromisoformat(f"{day}T12:00Z") for day in (first, last)), "en") == written
