"""Each form of the rules, as an organiser uses it."""

import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from browsing import faults_of
from contests import rules_text, rules_with
from qsojudge_domain.rules import parse_rules, rules_source
from qsojudge_gateway.site.forms.catalogue import FORMS
from served import Served


@pytest.fixture
def chief(stack, visitor):
    def signed_in(token=stack.admin_token, at=""):
        page = visitor("ru-RU")
        page.goto(f"{at}/sign-in#{token}")
        press(page, "Войти")
        return page

    return signed_in


def press(within, button):
    page = getattr(within, "page", within)
    with page.expect_navigation():
        within.get_by_role("button", name=button, exact=True).click()


def group(within, *names):
    for name in names:
        within = within.get_by_role("group", name=name, exact=True)
    return within


def open_form(page, name):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("link", name=name, exact=True).click()


def save(page):
    press(page, "Сохранить")
    expect(page.get_by_role("status")).to_have_text("Сохранено.")


def in_force(organiser, contest):
    return organiser.get(f"/v1/contests/{contest}/rules").json()


def test_a_changed_copy_of_north_caucasus_is_made_in_russian_with_no_toml(chief, organiser, contest_id):
    page = chief()
    page.goto("/new")
    page.get_by_label("Образец", exact=False).first.select_option("north-caucasus-2017")
    page.get_by_label("Дата").fill("2027-12-04")
    page.get_by_label("Короткое имя").fill(contest_id)
    press(page, "Создать")
    page.goto(f"/contests/{contest_id}/setup/forms")

    open_form(page, "Название и организатор")
    group(page, "Название, без года").get_by_label("по-русски").fill("Кубок «Эльбрус» <b>")
    expect(page.get_by_label("Номер в ЕКП")).to_have_value("")
    page.get_by_label("Номер в ЕКП").fill("31007")
    save(page)
    expect(page.get_by_role("complementary")).to_contain_text("Кубок «Эльбрус» <b>")

    open_form(page, "Дата и туры")
    group(page, "Начало").get_by_label("время").fill("14:00")
    press(page, "Добавить тур")
    group(page, "Тур 3", "Продолжительность").get_by_label("минут").fill("30")
    group(page, "Тур 3", "Перерыв перед туром").get_by_label("минут").fill("10")
    group(page, "Тур 3").get_by_label("Минитуров в каждом").fill("7")
    press(page, "Сохранить")
    expect(group(page, "Тур 3")).to_contain_text("30 мин нельзя поровну разделить")
    group(page, "Тур 3").get_by_label("Минитуров в каждом").fill("1")
    save(page)
    expect(page.get_by_role("complementary")).to_contain_text("Тур 3: 18:10–18:39 UTC (21:10–21:39 МСК)")

    open_form(page, "Сроки")
    group(page, "Отчёты в зачёт — до").get_by_label("дата").fill("2027-12-09")
    group(page, "По итогам, после предварительной публикации").get_by_label("суток").fill("3")
    save(page)

    open_form(page, "Диапазоны и виды работы")
    group(page, "Диапазоны").get_by_label("160 м").check()
    save(page)

    open_form(page, "Контрольный номер")
    group(page, "Часть 1").get_by_label("сверяется по отчётам").uncheck()
    press(page, "Добавить часть")
    group(page, "Часть 3").get_by_label("Что передаётся").select_option(label="категория радиостанции")
    save(page)

    open_form(page, "Очки")
    for number, points in ((2, "2"), (3, "5")):
        press(page, "Добавить очки за связь")
        group(page, "Очки за связь", f"Правило {number}").get_by_label("Очков").fill(points)
    group(page, "Очки за связь", "Правило 2").get_by_label("телеграф").check()
    group(page, "Очки за связь", "Правило 3").get_by_label("Только если принято").fill("3, 4")
    page.get_by_label("Вид работы", exact=True).select_option(label="телеграф")
    page.get_by_label("Принято: категория радиостанции", exact=True).fill("3")
    press(page, "Рассчитать")
    expect(page.locator("#sample-points")).to_have_text("8")
    assert len(parse_rules(in_force(organiser, contest_id)["rules"]).points) == 1
    save(page)

    open_form(page, "Зачётные группы")
    for name in ("Группа D", "Группа E"):
        group(page, name).get_by_label("Удалить").check()
    press(page, "Добавить группу")
    group(page, "Группа 7").get_by_label("Обозначение в отчёте").fill("YL")
    group(page, "Группа 7").get_by_label("отметка «женщина»").select_option(label="да")
    press(group(page, "Группа 7"), "Переместить выше")
    save(page)

    open_form(page, "Зачёты")
    press(page, "Добавить зачёт")
    group(page, "Зачёт 13", "Название").get_by_label("по-русски").fill("Женщины")
    group(page, "Зачёт 13", "Только эти зачётные группы").get_by_label("Женщины").check()
    group(page, "Зачёт 13").get_by_text("ничего не отмечено").click()
    group(page, "Зачёт 13").get_by_label("Ставропольский край").check()
    save(page)

    open_form(page, "Списки")
    page.get_by_label("Названия соревнования в отчётах").fill("ELBRUS CUP, ELBRUS")
    page.get_by_label("Допустимые значения").fill("1 2 3 4")
    save(page)

    open_form(page, "Награды")
    press(page, "Добавить награду")
    group(page, "Награда 5").get_by_label("Что вручается").select_option(label="приз")
    group(page, "Награда 5").get_by_label("Женщины").check()
    save(page)

    rules = parse_rules(in_force(organiser, contest_id)["rules"])
    assert (rules.official.ekp, rules.bands) == ("31007", ("160m", "80m", "40m"))
    assert rules.due(rules.deadlines.ranked) == datetime(2027, 12, 9, 23, 59, tzinfo=UTC)
    assert [(each.compared, each.values) for each in rules.exchange] == [(False, ()), (True, ()), (True, tuple("1234"))]
    assert [each.id for each in rules.categories] == ["A", "B", "C", "YL", "F"]
    women = rules.standings[-1]
    assert (women.when.categories, women.when.subjects, rules.awards[-1].tables) == (("YL",), ("ST",), (women.id,))
    assert (rules.log_names, rules.protests.results.days) == (("ELBRUS CUP", "ELBRUS"), 3)
    assert re.findall("#.*", rules.source) == re.findall("#.*", rules_source("north-caucasus-2017"))


@pytest.mark.parametrize(
    ("template", "language", "forms"),
    [
        ("north-caucasus-2017", "ru", ["", *FORMS]),
        ("vogel-2025", "ru", ["deadlines", "points", "lists"]),
        ("region-2019", "en", ["exchange", "lists"]),
    ],
    ids=["north-caucasus", "vogel", "region"],
)
def test_each_form_is_in_order_and_saves_nothing_if_untouched(chief, organiser, template, language, forms):
    contest, page = Served(organiser, template), chief()
    for form in forms:
        page.goto(f"/contests/{contest.id}/setup/forms/{form}".rstrip("/") + f"?lang={language}")
        assert (form, faults_of(page)) == (form, [])
        if form:
            press(page, "Сохранить" if language == "ru" else "Save")
            assert page.url.endswith("?done=saved")
    assert in_force(organiser, contest.id)["version"] == 1


def test_a_change_that_moves_scores_is_shown_before_it_is_put_in_force(chief, organiser):
    contest, page = Served(organiser, rules_with()), chief()
    for one, other in (("UA9AAA", "UA9BBB"), ("UA9BBB", "UA9AAA")):
        contest.send(contest.log(one, f"+0 3520 CW 1 {other} 1"))
    home = f"/contests/{contest.id}"
    page.goto(f"{home}/setup/forms/title")
    page.get_by_label("Номер в ЕКП").fill("1")
    save(page)

    judge = chief(contest.post("tokens", role="judge", name="Образцов")["token"], home)
    for who, button in ((judge, "Посмотреть, что изменится"), (page, "Сохранить")):
        who.goto(f"{home}/setup/forms/points")
        group(who, "Правило 1").get_by_label("Очков").fill("7")
        press(who, button)
        expect(who.locator("[data-preview]")).to_contain_text("1 → 7")
    expect(judge.get_by_role("button", name="Ввести правила в действие")).to_have_count(0)
    assert contest.entry("UA9AAA")["score"] == 1
    press(page, "Ввести правила в действие")
    assert contest.entry("UA9AAA")["score"] == 7


def test_a_stale_form_never_undoes_somebodys_change(chief, organiser):
    contest = Served(organiser, rules_with())
    first, second, third, editor = (chief() for _ in range(4))
    for page, form in ((first, "forms/points"), (second, "forms/points"), (third, "forms/title"), (editor, "rules")):
        page.goto(f"/contests/{contest.id}/setup/{form}")
    for page, points in ((first, "2"), (second, "3")):
        group(page, "Правило 1").get_by_label("Очков").fill(points)
    save(first)
    for _ in range(2):
        press(second, "Сохранить")
        expect(second.get_by_role("alert")).to_contain_text("изменил кто-то другой")
        expect(group(second, "Правило 1").get_by_label("Очков")).to_have_value("3")
    third.get_by_label("Номер в ЕКП").fill("5")
    save(third)
    press(editor, "Проверить и посмотреть, что изменится")
    press(editor, "Ввести правила в действие")
    expect(editor.get_by_role("alert")).to_contain_text("изменил кто-то другой")
    rules = parse_rules(in_force(organiser, contest.id)["rules"])
    assert (rules.points[0].value, rules.official.ekp) == (2, "5")


def test_the_api_and_the_editor_tell_a_fault_in_russian(chief, organiser):
    contest, wrong, page = Served(organiser, rules_with()), rules_text("tuors = 1"), chief()
    told = organiser.put(f"{contest.path}/rules", json={"rules": wrong}, headers={"Accept-Language": "ru"}).json()
    assert told["detail"].startswith("Ошибка в файле правил. tuors: такого ключа нет; может быть, tours?")
    assert [(each["key"], each["cause"][:11], each["message"][:16]) for each in told["errors"]] == [
        ("tuors", "no such key", "такого ключа нет")
    ]
    page.goto(f"/contests/{contest.id}/setup/rules")
    page.get_by_role("textbox").fill(wrong)
    press(page, "Проверить и посмотреть, что изменится")
    expect(page.locator(".gutter .faulty")).to_contain_text("tuors: такого ключа нет")
