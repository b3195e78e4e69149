from dataclasses import replace
from datetime import datetime

import pytest

from contests import Played, rules_with
from qsojudge_scoring.documents.captions import dates
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.diplomas import diplomas_pdf
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.documents.protocol_xlsx import protocol_xlsx


@pytest.fixture(params=["pdf", "xlsx"])
def text_of(request, printed):
    return getattr(printed, request.param)


def test_it_has_every_section(protocol, text_of):
    text = text_of(protocol)
    expected = [
        "Final results, edition 2 of 10 May 2026",
        "Судья Запасной А. А.",
        "1 UA9AAA Образцов Пётр Петрович, I Челябинская область",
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
    assert "Исправленов" in named
    assert [each for each in ("1987", "1961", "example.org") if each in named] == []
    assert [each for each in ("Образцов", "Тренеров", "Исправленов") if each in nameless] == []


@pytest.mark.parametrize("name", ["=1+1", "<script>", '#read("x")', "<r>&</r>", "*a* $b$ \\"])
def test_a_name_is_only_text(renamed, printed, name):
    protocol = renamed(name)
    assert f"UA9AAA {name}" in printed.pdf(protocol)
    assert f"Coach: {name}" in printed.diplomas(protocol, only="UA9AAA")[0]
    cells = [cell for row in printed.book(protocol)["Standings"] for cell in row if str(cell.value).strip() == name]
    assert [cell.data_type for cell in cells] == ["s"] * 3


def test_scores_are_numbers_in_the_workbook(protocol, printed):
    rows = list(printed.book(replace(protocol, names=False))["Standings"].values)
    assert (3, "UA9AAC", "Челябинская область", 2, 2, 2) in rows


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
