"""A chief judge's whole contest, in Russian: nothing but the browser and a mailbox."""

from datetime import timedelta
from itertools import combinations

from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from browsing import follow, press
from mail_servers import ADDRESS, HOST, PASSWORD, letter, links_in, reply_to, someone, text_of
from served import start_of_a_contest

START = start_of_a_contest(days_ago=2, hour=14)
SURNAMES = {"UA6HAA": "Первов", "UA6HBB": "Второв", "UA6HCC": "Третьяков", "UA6HDD": "Четвериков", "UA6HEE": "Пятаков"}
MISCOPIES, IN_MOSCOW_TIME = "UA6HAA", "UA6HEE"


def logs():
    """Each pair has one QSO, on a band that North Caucasus does not have. Its minute is both its serials."""
    lines = {call: [] for call in SURNAMES}
    for minute, pair in enumerate(combinations(SURNAMES, 2), 1):
        for own, other in (pair, pair[::-1]):
            at = START + timedelta(minutes=minute, hours=3 * (own == IN_MOSCOW_TIME))
            copied = 77 if (own, minute) == (MISCOPIES, 1) else minute
            lines[own].append(f"QSO: 1850 PH {at:%Y-%m-%d %H%M} {own} 59 {minute:03} {other} 59 {copied:03}")
    return {
        call: "\r\n".join(
            [
                f"START-OF-LOG: 3.0\r\nCALLSIGN: {call}\r\nCATEGORY: A\r\nLOCATION: ST\r\nCLUB: Волна",
                f"OPERATORS: {surname}, Пётр, Петрович, 1990, КМС, {call}, 1",
                *lines[call],
                "END-OF-LOG:",
            ]
        ).encode("cp1251")
        for call, surname in SURNAMES.items()
    }


def edit_rules(page, form, change):
    follow(page, "Настройка")
    follow(page, "Изменить правила")
    page.get_by_role("main").get_by_role("link", name=form, exact=True).click()
    change()
    press(page, "Сохранить")
    expect(page.get_by_role("status")).to_have_text("Сохранено.")


def set_up(page, stack, mail, contest_id):
    page.goto("/")
    follow(page, "Войти")
    page.get_by_label("Ключ").fill(stack.admin_token)
    press(page, "Войти")
    follow(page, "Создать соревнование")
    page.get_by_label("Образец").select_option("north-caucasus-2017")
    page.get_by_label("Дата").fill(f"{START:%Y-%m-%d}")
    page.get_by_label("Начало").fill("14:00")
    page.get_by_label("Короткое имя").fill(contest_id)
    press(page, "Создать")

    def name_it():
        page.get_by_role("group", name="Название, без года").get_by_label("по-русски").fill("Кубок Эльбруса")
        page.get_by_label("Номер в ЕКП").fill("31007")

    edit_rules(page, "Название и организатор", name_it)
    edit_rules(page, "Диапазоны и виды работы", page.get_by_label("160 м").check)
    edit_rules(page, "Очки", lambda: page.get_by_label("Очков").first.fill("2"))

    follow(page, "Настройка")
    for row, judge in enumerate(["Образцов П. П.", "Примерова А. А."]):
        for column, value in {"ФИО": judge, "Судейская категория": "ССВК", "Регион": "Ставропольский край"}.items():
            page.get_by_label(column, exact=True).nth(row).fill(value)
    press(page, "Сохранить состав")

    follow(page, "Почта и ссылки участников")
    page.get_by_label("Адрес ящика").fill(ADDRESS)
    page.get_by_label("Пароль").fill(PASSWORD)
    for kind, ports in (("IMAP", mail.imap), ("SMTP", mail.smtp)):
        page.get_by_label(f"Сервер {kind}").fill(HOST)
        page.get_by_label(f"Порт {kind}").fill(str(ports["tls"]))
    press(page, "Сохранить и проверить")
    expect(page.locator("#reading")).to_contain_text("Соединение работает")


def downloaded(page, name, to):
    with page.expect_download() as download:
        follow(page, name)
    download.value.save_as(to)
    return to


def test_from_the_set_up_through_the_mailbox_to_the_final_protocol(stack, mail, visitor, contest_id, tmp_path):
    chief, addresses = visitor("ru-RU"), {call: someone() for call in SURNAMES}
    set_up(chief, stack, mail, contest_id)

    for call, log in logs().items():
        first = log.replace(b"CATEGORY: A", b"CATEGORY: B") if call == "UA6HBB" else log
        mail.deliver(letter(addresses[call], {f"{call}.log": first}), at=START + timedelta(hours=8))
    receipts = {call: mail.wait_for(address) for call, address in addresses.items()}
    mail.deliver(reply_to(receipts["UA6HBB"], {"corrected.log": logs()["UA6HBB"]}))
    assert "заменил файл" in text_of(mail.wait_for(addresses["UA6HBB"], 2))
    press(chief, "Проверить почту сейчас")
    expect(chief.locator(".letter")).to_have_count(6)

    follow(chief, "Стол судьи")
    slip = chief.locator(".flag", has_text="на 3 ч раньше")
    expect(slip).to_contain_text(IN_MOSCOW_TIME)
    slip.get_by_role("button", name="Исправить").click()
    follow(chief, "Публикация")
    press(chief, "Завершить приём отчётов")
    chief.locator("#preliminary").get_by_role("button", name="Опубликовать").click()
    expect(chief.get_by_role("status")).to_have_text("Итоги опубликованы.")

    report = mail.wait_for(addresses[MISCOPIES], 2)
    assert "Результат: 18. Засчитано связей: 3 из 4." in text_of(report)
    entrant = visitor("ru-RU")
    entrant.goto(links_in(report)[0])
    press(entrant, "Войти")
    follow(entrant, "Отчёт о проверке")
    follow(entrant, "Опротестовать")
    entrant.get_by_role("textbox").fill("На записи он передаёт 077.")
    press(entrant, "Подать протест")

    follow(chief, "Стол судьи")
    chief.get_by_label("Обоснование для протокола").fill("На записи слышен номер 077.")
    press(chief, "Удовлетворить")
    assert "удовлетворён" in mail.wait_for(addresses[MISCOPIES], 3)["subject"]

    expect(chief.locator(".flag")).to_have_count(len(SURNAMES))  # the new band has no recommended segment
    chief.get_by_label("Отметить все на странице").check()
    chief.get_by_label("Как они рассмотрены").fill("На 160 м участков не задано.")
    press(chief, "Закрыть отмеченные")

    follow(chief, "Публикация")
    expect(chief.locator("#final .doubt")).to_contain_text(["протест"])
    chief.get_by_label("Всё равно опубликовать").check()
    chief.get_by_label("Причина").fill("Все участники отказались от новых протестов.")
    chief.locator("#final").get_by_role("button", name="Опубликовать").click()
    expect(chief.get_by_role("link", name="Редакция № 2")).to_be_visible()

    pages = PdfReader(downloaded(chief, "Протокол на подпись, с ФИО", tmp_path / "protocol.pdf")).pages
    protocol = " ".join(" ".join(page.extract_text() for page in pages).split())
    printed = ["Кубок Эльбруса", "31007", "1450061811Я", "Примерова", "ССВК", "На записи слышен", "отказались от новых"]
    assert [each for each in (*printed, *SURNAMES.values()) if each not in protocol] == []
    sheet = load_workbook(downloaded(chief, "То же в виде таблицы", tmp_path / "protocol.xlsx"))["Результаты"]
    head, *rows = [row for row in sheet.values if "Позывной" in row or set(row) & set(SURNAMES)]
    scores = {row[head.index("Позывной")]: row[head.index("Результат")] for row in rows if "Позывной" not in row}
    assert scores == dict.fromkeys(SURNAMES, 4 * 2 * 4) | {"UA6HBB": 3 * 2 * 3}
