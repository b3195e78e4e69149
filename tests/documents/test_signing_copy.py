"""The protocol as a sports federation files it."""

from dataclasses import replace

import pytest

from air import Air, crew, operator
from contests import Played, all_work_all, bundled, rules_text, rules_with
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.rules import RulesError, parse_rules
from qsojudge_scoring.documents.content import Protocol
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf

PHONE, CW, MIXED = "1450061811Я", "1450071811Я", "1450121811Я"
HEADS = {
    "north-caucasus-2017": [
        "Минспорт России",
        "Чемпионат федерального округа",
        "28641",
        "На местах расположения",
        "2 декабря 2017",
        PHONE,
        CW,
        MIXED,
    ],
    "region-2019": [
        "Союз радиолюбителей России",
        "личное первенство",
        "34414",
        "34417",
        "На местах расположения",
        "16 февраля 2019",
        PHONE,
    ],
    "tatarstan-vhf-2026": ["Министерство спорта Республики Татарстан", "1764-2-1626", "12 апреля 2026", "1450081811Я"],
    "ural-2026": [
        "ФГБУ «ЦСП»",
        "по Челябинской области",
        "2145000017053260",
        "По месту нахождения",
        "16:00 UTC (19:00 МСК)",
        PHONE,
        CW,
        MIXED,
    ],
    "vogel-2025": [
        "Всероссийское",
        "по Республике Башкортостан",
        "2145000021033501",
        "По месту нахождения",
        "15 ноября 2025",
        PHONE,
    ],
}


@pytest.mark.parametrize("contest", HEADS)
def test_the_head_gives_what_the_regulation_states_and_no_more(contest, text_of):
    text = text_of(Protocol(Played(contest, {}).outcome), "ru")
    assert [each for each in HEADS[contest] if each not in text] == []
    assert ("Место проведения" in text) == (contest != "tatarstan-vhf-2026")


def test_each_standing_is_headed_by_its_title_and_discipline(text_of):
    air = (
        Air(bundled("north-caucasus-2017"), "599 #", "3520 CW")
        .station("UA6HAA", "CATEGORY: B")
        .run("UA6HAA", 1, at=120)
    )
    assert f"Один оператор, телеграф: СКФО Дисциплина: радиосвязь на КВ — телеграф (код ВРВС {CW})" in text_of(
        Protocol(air.judged().outcome), "ru"
    )


def test_a_discipline_names_every_part_of_a_split_standing(text_of):
    rules = rules_with("""
standings = [{ id = "all", title = "All", split = "country" }, { id = "all/guests", title = "Guests" }]
official.disciplines = [{ title = "Keying", code = "17", standings = ["all"] }]""")
    text = text_of(Protocol(Played(rules, all_work_all(["UA9AAA", "DL1AAA"])).outcome))
    assert all(
        each in text for each in ("All — Germany Discipline: Keying", "All — Russia Discipline: Keying", "Guests Place")
    )


def test_a_discipline_must_name_real_standings():
    with pytest.raises(RulesError, match=r"official.disciplines\[1\].standings: .*A1"):
        parse_rules(rules_text('official.disciplines = [{ title = "Keying", code = "17", standings = ["A1"] }]'))


@pytest.fixture(scope="module")
def club_station():
    rules = rules_with('sports_ranks = { standings = ["overall"], norms = [{ rank = "KMS", worst_place = 1 }] }')
    coach = operator(1961, names="Тренеров, Иван, Ильич") + ", тренер"
    air = Air(rules, "#", "3520 CW").station("UA9AAA", *crew(2010, "15.01.2012"), coach, "CLUB: Волна")
    return Protocol(air.run("UA9AAA", 2).run("UA9ABB", 1).judged().outcome, names=True)


def test_each_sportsman_has_a_row_and_each_fact_a_column_in_the_workbook(club_station, printed):
    assert list(printed.book(club_station, "ru")["Результаты"].values)[3:] == [
        (
            "Место",
            "Позывной",
            "Фамилия, имя, отчество",
            "Год рождения",
            "Разряд, звание",
            "Субъект РФ, страна",
            "Клуб",
            "Тренер",
            "Заявлено связей",
            "Засчитано связей",
            "Результат",
            "Выполнен разряд",
        ),
        (
            1,
            "UA9AAA",
            "Первов Иван Ильич",
            2010,
            "I",
            "Челябинская область",
            "Волна",
            "Тренеров Иван Ильич",
            2,
            2,
            2,
            "КМС",
        ),
        (
            1,
            "UA9AAA",
            "Второв Иван Ильич",
            2012,
            "I",
            "Челябинская область",
            "Волна",
            "Тренеров Иван Ильич",
            2,
            2,
            2,
            "КМС",
        ),
        (2, "UA9ABB", None, None, None, "Челябинская область", None, None, 1, 1, 1, None),
    ]


def test_the_pdf_gives_each_sportsman_s_year_and_never_the_day(club_station, printed):
    text = printed.pdf(club_station, "ru")
    assert [
        each in text for each in ("Первов Иван Ильич 2010 I", "Второв Иван Ильич 2012 I", "КМС", "М.П.", "15.01")
    ] == [True] * 4 + [False]


def test_columns_that_no_log_fills_are_left_to_be_filled_by_hand(text_of):
    text = text_of(Protocol(Played(rules_with(), all_work_all(["UA9AAA", "UA9BBB"])).outcome, names=True))
    assert "Name Year of birth Sports rank Subject or country Club Coach" in text
    assert "Score Rank earned" in text


def test_a_station_of_fifty_loses_nobody_at_the_end_of_a_page(printed):
    people = [operator(1950 + number) for number in range(50)]
    air = Air(rules_with(), "#", "3520 CW").station("UA9AAA", "CATEGORY-OPERATOR: MULTI-OP", *people)
    pages = printed.pages(protocol_pdf(Protocol(air.run("UA9AAA", 1).judged().outcome, names=True), "en"))
    assert sum(page.count("Образцов") for page in pages) == 50 > max(page.count("Образцов") for page in pages)


def panel_of(size):
    return [PanelMember(position="Судья", name=f"Судейкин-{number}.", category="ССВК") for number in range(size)]


@pytest.mark.parametrize(("names", "judges"), [(False, 2), (True, 10)])
def test_the_signatures_never_stand_alone_on_a_page(protocol, printed, names, judges):
    lengths = set()
    for count in range(1, 27):  # more than a page's worth, so the end falls at every height
        protests = protocol.protests * count
        pages = printed.pages(
            protocol_pdf(replace(protocol, protests=protests, panel=panel_of(judges), names=names), "en")
        )
        assert [page.count(", ССВК") for page in pages if ", ССВК" in page] == [judges]
        assert all(
            each in pages[-1] for each in ("Totals Logs", f"Protests {count} filed", "Судейкин-0., ССВК", "Seal")
        )
        lengths.add(len(pages))
    assert len(lengths) > 1


def test_in_a_panel_of_500_two_sign_at_the_foot_and_the_others_in_its_list(protocol, printed):
    pages = printed.pages(protocol_pdf(replace(protocol, panel=panel_of(500)), "en"))
    assert (pages[-1].count("Судейкин"), "Totals" in pages[-1]) == (2, True)
    assert " ".join(pages).count("ССВК ____") == 498
