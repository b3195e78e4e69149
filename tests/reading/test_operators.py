"""Who worked the station, however the header says it. The coach is never an operator."""

import pytest

from logs import ERMAK, report

PETR = "Образцов, Пётр, Петрович, 15.01.1980, КМС, UA9AAA, 1"
OLEG = "Образцов, Олег, Петрович, 15.01.2005, 2, UA9AAB, 3"
COACH = "Тренеров, Иван, Иванович, 1960, МС, RA3TRN, 1"


def people(written):
    understood = report(ERMAK.replace(PETR, written))
    return understood.operators, understood.coaches


@pytest.mark.parametrize(
    "written",
    [
        *(f"\nOPERATORS: {COACH}{mark}" for mark in (
            ", тренер-преподаватель", " (тренер)", " - тренер команды", ", руководитель", ", тp.", ", ??????", ", òðåíåð",
            ", РўСЂРµРЅРµСЂ", ", ФТЕОЕТ", ", тренр", ",\nтренер")),
        *(f"\nOPERATORS: {mark} {COACH}" for mark in ("Тренер:", "Coach", "тренер -", "Тренер,", "Личный тренер:")),
        f"\nТРЕНЕР: {COACH}",
        f"\nCOACH: {COACH}",
        f"; {COACH}, тренер",
        f", тренер {COACH}",
        f"\nOPERATORS: {COACH}, тренер-преподаватель ДЮСШ",
        f", тренер: {COACH}",
    ],
)  # fmt: skip
def test_a_coach_is_known_by_any_mark(written):
    assert people(PETR + written) == people(f"{PETR}\nOPERATORS: {COACH}, тренер")


@pytest.mark.parametrize(
    "written",
    [
        "UA9AAA, Образцов, Пётр, Петрович, 15.01.1980, КМС, 1",
        "15.01.1980, КМС, Образцов Пётр Петрович, UA9AAA, 1",
        "Пётр Петрович Образцов, UA9AAA, КМС, 15.01.1980, 1",
        PETR.replace("15.01.1980", "15 января 1980 г."),
        PETR.replace("15.01.1980", "January 15, 1980"),
        PETR.replace(",", ";"),
        f"{PETR}, Нижний Тагил",
        f"{PETR}, заслуженный тренер России",
        f"{PETR}, ?",
        f"{PETR}, УрФУ",
        f"{PETR}\nOPERATORS: UA9AAA/P",
    ],
)
def test_an_operators_details_may_come_in_any_order_and_form(written):
    assert people(written) == people(PETR)


@pytest.mark.parametrize(
    "written", [f"{PETR}; {OLEG}", f"{PETR}, {OLEG}", f"{PETR} / {OLEG}", f"{PETR} {OLEG}".replace(",", "")]
)
def test_several_operators_may_share_a_line(written):
    assert people(written) == people(f"{PETR}\nOPERATORS: {OLEG}")


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Petr Obraztsov, 1980", "Obraztsov Petr"),
        ("Obraztsova Irina", "Obraztsova Irina"),
        ("Kim Irina", "Kim Irina"),
        ("Petr Petrovich Obraztsov", "Obraztsov Petr Petrovich"),
        ("UA9AAA\nNAME: Petr Petrovich Obraztsov", "Obraztsov Petr Petrovich"),
        ("UA9AAA\nNAME: Obraztsov Petr", "Obraztsov Petr"),
        ("UA9AAA\nNAME: John Smith", "Smith John"),
    ],
)
def test_the_surname_is_found_at_either_end(written, name):
    assert [each.name for each in people(written)[0]] == [name]


def test_a_coach_may_come_first_or_be_known_by_a_call_alone():
    assert people(f"{COACH}, тренер, {PETR}") == people(f"{PETR}\nOPERATORS: {COACH}, тренер")
    assert [[each.call for each in group] for group in people("UA9AAA, тренер RA3TRN")] == [["UA9AAA"], ["RA3TRN"]]
