from dataclasses import replace

import pytest

from air import Air
from contests import rules_with
from qsojudge_scoring.documents.content import Protocol


def squeezed(text):
    """Spaced capitals may be read back with spaces between them."""
    return text.replace(" ", "").replace("\u200b", "")


def test_a_page_for_each_diploma_and_certificate(protocol, printed):
    pages = [squeezed(page) for page in printed.diplomas(protocol)]
    assert ["DIPLOMA" in page for page in pages] == [True, True, True, False, False]
    assert ["CERTIFICATE" in page for page in pages] == [False, False, False, True, True]
    assert ["CHAMPION" in page for page in pages] == [True, False, False, False, False]


def test_what_a_diploma_names(protocol, printed):
    [page] = printed.diplomas(protocol, "ru", "UA9AAA")
    expected = [
        "СОЮЗ РАДИОЛЮБИТЕЛЕЙ Test 25 апреля 2026 года",
        "UA9AAA Образцов Пётр Петрович Клуб «Волна» Тренер: Тренеров Иван Ильич",
        "I МЕСТО ЧЕМПИОН Общий зачёт Результат: 5",
        "Главный судья Судейкин П. П., ССВК",
    ]
    assert [each for each in expected if squeezed(each) not in squeezed(page)] == []
    assert [each for each in ("Челябинская", "Запасной", "редакция", "1987") if each in page] == []


@pytest.mark.parametrize(
    ("only", "expected"), [("UA9AAB", "Chelyabinsk Oblast"), ("DL1ABC", "Germany"), ("CB", "UA9AAA · UA9AAB")]
)
def test_one_recipient(protocol, printed, only, expected):
    [page] = printed.diplomas(protocol, only=only)
    assert expected in page


def test_without_names(protocol, printed):
    text = " ".join(printed.diplomas(replace(protocol, names=False)))
    assert [each for each in ("Образцов", "Тренеров", "Исправленов", "Coach") if each in text] == []


def test_it_says_when_it_is_not_final(protocol, printed):
    preliminary = protocol.edition.model_copy(update={"kind": "preliminary"})
    assert "Draft" in printed.diplomas(replace(protocol, edition=None), only="CB")[0]
    assert "Preliminary" in printed.diplomas(replace(protocol, edition=preliminary), only="CB")[0]
    assert all(
        "Предварительные результаты" in page for page in printed.diplomas(replace(protocol, edition=preliminary), "ru")
    )


def test_a_diploma_with_no_place(printed):
    rules = rules_with('ranking = { least_entries = 4 }\nawards = [{ kind = "diploma" }]')
    [page] = printed.diplomas(Protocol(Air(rules, "#", "3520 CW").run("UA9AAA", 1).judged().outcome))
    assert "for taking part" in page


def test_nothing_to_print(protocol, printed):
    with pytest.raises(LookupError, match="UA9AAD"):
        printed.diplomas(protocol, only="UA9AAD")


@pytest.mark.parametrize("name", ["Ш" * 200, "Длинное имя " * 16])
def test_very_long_names_stay_on_one_page(renamed, printed, name):
    [page] = printed.diplomas(renamed(name), only="UA9AAA")
    assert squeezed(name) in squeezed(page)
