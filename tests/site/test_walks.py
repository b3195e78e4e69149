"""The entrant's way and the judge's, in real Chromium."""

from playwright.sync_api import expect
from pypdf import PdfReader

from browsing import as_file, follow, press
from bundles import zipped
from contests import all_work_all, later
from served import Served, start_of_a_contest
from sounds import SAMPLE, SAMPLE_LOG
from trials import CHILD, A, B, C

YESTERDAY = start_of_a_contest(hour=16)
MARKUP = "<img src=x onerror=alert(1)><b>Волна</b>"


def test_an_entrant_corrects_a_log_reads_the_report_and_protests(organiser, visitor):
    contest = Served(organiser, start=YESTERDAY)
    header = ["CATEGORY: SO-MIX", "LOCATION: CB", f"CLUB: {MARKUP}", "OPERATORS: Образцов, Пётр, Петрович, 1990"]
    log = contest.log(
        "UA9AAA", *header, "+5 3620 PH 001 MO05 UA9ABC 017 MO06", "+9 7080 PH 002 MO05 UA9ABC 019 MO06"
    ).decode()
    contest.send(contest.log("UA9ABC", "+5 3620 PH 018 MO06 UA9AAA 001 MO05", "+9 7080 PH 019 MO06 UA9AAA 002 MO05"))
    page = visitor("ru-RU")
    page.goto(f"/contests/{contest.id}")
    follow(page, "Отправить отчёт")
    page.locator("[type=file]").set_input_files(as_file("ua9aaa.log", log.replace(" 1609 ", " 2561 ").encode("cp1251")))

    expect(page.locator(".listing .faulty:has(.error)")).to_contain_text(["2561"])
    expect(page.locator("main")).to_contain_text("Образцов Пётр Петрович")
    expect(page.locator(".listing")).to_contain_text(MARKUP)
    assert contest.get("logs")["total"] == 1, "nothing is stored before the entrant confirms"
    editor = page.get_by_label("Текст отчёта")
    editor.fill(editor.input_value().replace("2561", "1609"))
    press(page, "Проверить снова")
    press(page, "Отправить отчёт")
    link = page.get_by_label("Личная ссылка").input_value()
    follow(page, "Результаты")
    expect(page.locator("h1")).to_have_text("Результатов пока нет")

    contest.close()
    contest.post("editions?wait=60", kind="preliminary", protest_days=3)
    later = visitor("ru-RU")
    later.goto(link)
    press(later, "Войти")
    later.get_by_label("Отправить скриншот").set_input_files(as_file("map.png", page.screenshot()))
    press(later, "Отправить скриншот")
    expect(later.locator("img.shot")).to_have_count(1)
    follow(later, "Отчёт о проверке")
    expect(later.locator("article.lost mark")).to_have_text(["7", "8"])
    expect(later.locator("main")).to_contain_text(MARKUP)
    expect(later.locator("main img, main b:has-text('Волна')")).to_have_count(0)
    follow(later, "Опротестовать")
    later.get_by_role("textbox").fill("Он передал 017.")
    press(later, "Подать протест")
    expect(later.locator("article")).to_contain_text("на рассмотрении")
    assert [(each["by"], each["line"], each["text"]) for each in contest.get("protests")["items"]] == [
        ("UA9AAA", 7, "Он передал 017.")
    ]


def test_a_paper_log_is_typed_by_keyboard_and_its_draft_outlives_the_page(organiser, visitor):
    contest, page = Served(organiser, start=YESTERDAY), visitor()
    page.goto(f"/contests/{contest.id}/type")
    expect(page.get_by_label("Call", exact=True).first).to_be_focused()
    page.keyboard.type("ua9aaa")
    page.get_by_label("Category").select_option("SO-MIX")
    page.get_by_role("textbox", name="Time, UTC").focus()
    page.keyboard.type("1605\n3520\nua9abc\n001 mo05\n017 mo06\n1607\nua9abd\n003 mo07\n")
    page.reload()
    press(page, "Check the log")
    press(page, "Send the log")
    expect(page.locator("h1")).to_contain_text("UA9AAA is received")
    assert [qso["text"].split()[4:] for qso in contest.entry("UA9AAA")["qsos"]][1] == [
        "1607",
        "UA9AAA",
        "002",
        "MO05",
        "UA9ABD",
        "003",
        "MO07",
    ]
    assert page.evaluate("localStorage.length") == 0


def test_an_organiser_sets_up_and_a_judge_rules_listens_and_publishes(stack, organiser, visitor, contest_id):
    page = visitor()
    page.goto(f"/sign-in#{stack.admin_token}")
    press(page, "Sign in")
    follow(page, "Start a contest")
    page.get_by_role("combobox", name="Template").select_option("vogel-2025")
    page.get_by_label("Date").fill("2025-11-15")
    page.get_by_label("Short name").fill(contest_id)
    press(page, "Start the contest")
    page.get_by_label("Name", exact=True).first.fill("Panelist")
    press(page, "Save the panel")

    page.get_by_role("link", name="The rules file").click()
    source = page.get_by_role("textbox").input_value()
    page.get_by_role("textbox").fill(source.replace("megabytes = 250", 'megabytes = "many"'))
    press(page, "Check, and see")
    expect(page.locator(".gutter .faulty")).to_contain_text(
        f"{source.split(chr(10)).index('megabytes = 250') + 1}recordings.megabytes"
    )
    page.get_by_role("textbox").fill(source.replace("megabytes = 250", "megabytes = 100"))
    press(page, "Check, and see")
    press(page, "Put these rules in force")
    follow(page, "Set-up")
    page.get_by_label("Name, or an entrant").fill("Judge One")
    press(page, "Issue a token")

    judge = visitor()
    judge.goto(page.get_by_label("Private link").input_value())
    press(judge, "Sign in")
    expect(judge.locator("#live")).to_have_text("updates live")
    page.get_by_label("Import").set_input_files(
        as_file("logs.zip", zipped({"UA3DQX.log": SAMPLE_LOG.read_bytes(), "letter.txt": b"73"}))
    )
    page.get_by_label("When they came").fill("2025-11-15T16:30")
    press(page, "Import")
    expect(page.locator("tbody tr")).to_contain_text(["letter.txt", "ranked"])
    expect(judge.locator("#latest")).to_contain_text("UA3DQX")

    judge.locator("#latest").get_by_role("link", name="UA3DQX").click()
    follow(judge, "Rule")
    judge.get_by_label("Credit the QSO").check()
    judge.get_by_label("Reason").fill("Heard by the committee.")
    press(judge, "See what would move")
    expect(judge.locator("[data-preview]")).to_contain_text("0 → 10")
    judge.locator("[name=apply]").evaluate("button => { button.click(); setTimeout(() => button.click(), 15) }")
    expect(judge.locator(".notice").first).to_have_text("The ruling is made.")
    follow(judge, "Files")
    judge.get_by_label("Send the recording").set_input_files(as_file("ua3dqx.mp3", SAMPLE.read_bytes()))
    press(judge, "Send the recording")
    judge.get_by_role("link", name="MP3").click()
    expect(judge.locator(".queue tbody tr")).to_have_count(6)
    expect(judge.locator("#progress")).to_have_count(0)
    judge.keyboard.press("Space")
    expect(judge.locator("audio")).not_to_have_js_property("currentTime", 0)
    judge.keyboard.press("1")
    expect(judge.locator("#now")).to_contain_text("RN1AQW")
    judge.keyboard.press("2")
    expect(judge.locator(".marks")).to_have_text(["Present", "Absent", "", "", "", ""])

    follow(judge, "Rulings")
    expect(judge.locator("table").first).to_contain_text("Strike the QSO")
    assert organiser.get(f"/v1/contests/{contest_id}/rulings").json()["total"] == 2, "a double click makes one"
    follow(judge, "Publish")
    for box in judge.get_by_label("Publish all the same").all():
        box.check()
    judge.get_by_label("Why.").fill("One entrant.")
    judge.locator("#final").get_by_role("button").click()
    with judge.expect_download() as download:
        follow(judge, "Protocol to sign, with names")
    text = " ".join(each.extract_text() for each in PdfReader(download.value.path()).pages)
    assert all(each in text for each in ("UA3DQX", "Panelist", "One entrant.", "Heard by the committee."))


def test_a_judge_deals_with_a_stranger_s_files_and_the_organiser_erases_and_deletes(new_trial, stack, visitor):
    trial = new_trial('removals = [{ kind = "removed_qsos", percent = 30 }]')
    for call, qsos in {A: {10: B, 20: C, 40: "UA9XXX"}, B: {10: A, 30: C}, C: {20: A, 30: B}}.items():
        trial.upload(trial.worked(call, qsos, *[CHILD] * (call == A)))
    trial.upload(trial.worked("UA9XXX", {5: "UA9ZZZ"}))
    trial.close()
    trial.scores()
    page = visitor("ru-RU")
    page.goto(f"/contests/{trial.id}/sign-in#{stack.admin_token}")
    press(page, "Войти")

    flag = page.locator(".flag").first
    expect(flag).to_contain_text("Мешает публикации")
    flag.locator("summary").click()
    flag.get_by_role("link", name="Файлы").click()
    page.get_by_text("Исключить файл из судейства").click()
    page.get_by_label("Основание").fill("Станция отчёт не присылала.")
    press(page, "Отклонить")
    assert trial.scores() == {A: 2, B: 2, C: 2}
    follow(page, "Публикация")
    press(page, "Опубликовать")
    page.get_by_text("Отозвать архив").click()
    page.get_by_label("Основание").fill("Опубликован по ошибке.")
    press(page, "Отозвать")
    expect(page.locator("main")).to_contain_text("Архив отозван: Опубликован по ошибке.")

    follow(page, "Настройка")
    follow(page, "Персональные данные")
    page.get_by_label("По-русски").fill("Храним один год.")
    press(page, "Сохранить текст")
    assert trial.get("")["privacy_notice"]["ru"] == "Храним один год."
    page.get_by_label("Фамилия").fill("Секретова")
    page.get_by_label("Имя").fill("Анна")
    page.get_by_label("Я понимаю").check()
    press(page, "Удалить данные")
    expect(page.get_by_role("status")).to_contain_text(f"Данные удалены. Участники: {A}.")
    page.get_by_label("Для подтверждения").fill(trial.id)
    press(page, "Удалить соревнование")
    expect(page.get_by_role("status")).to_have_text("Соревнование удалено.")
    assert trial.http.get(trial.path).status_code == 404


def test_a_judge_mends_a_slip_with_one_button_and_another_by_hand(new_trial, stack, visitor):
    trial, logs = new_trial('standings = [{ id = "all", title = "All" }]'), all_work_all([A, B, C, "UA9DDD"])
    for call, lines in (logs | {A: later(logs[A], 180)}).items():
        trial.upload(trial.log(call, *lines))
    trial.scores()
    page = visitor("ru-RU")
    page.goto(f"/contests/{trial.id}/sign-in#{stack.admin_token}")
    press(page, "Войти")
    expect(page.locator(".flag")).to_contain_text("У корреспондентов (3 из 3) эти связи записаны на 3 ч раньше.")
    press(page, "Исправить")
    assert trial.scores() == dict.fromkeys(logs, 3)

    page.goto(f"/contests/{trial.id}/entries/{B}")
    page.get_by_text(f"Решение № 1, отчёт {A}: время −3 ч").click()
    expect(page.locator("details[open]")).to_contain_text(f"1901 {A}")
    follow(page, "Решение по участнику")
    page.get_by_label("Исправить отчёт").check()
    page.get_by_label("Что записано неверно").select_option("band")
    page.get_by_label("Верное значение").fill("40 м")
    page.get_by_label("Строки. Чтобы").fill("3, 4-4")
    page.get_by_label("Основание").fill("По аудиозаписи.")
    press(page, "Посмотреть, что изменится")
    press(page, "Принять решение")
    assert trial.scores()[B] == 1
    page.goto(f"/contests/{trial.id}/rulings")
    expect(page.locator("table").first).to_contain_text("диапазон 40 м, строки 3, 4")
