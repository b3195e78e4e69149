"""The mail's pages, in real Chromium."""

import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from bundles import zipped
from mail_servers import ADDRESS, HOST, PASSWORD, letter, links_in, reply_to, someone
from mailed import Mailed
from trials import A, B, C

MARKUP = "<img src=x onerror=alert(1)>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def signed_in(visitor, link, page_name=None):
    page = visitor("ru-RU")
    page.goto(link)
    press(page, "Войти")
    expect(page.get_by_role("button", name="Выйти")).to_be_visible()
    if page_name:
        page.goto(link.partition("sign-in")[0] + page_name)
    return page


def test_the_organiser_connects_a_mailbox_and_sees_what_came(organiser, public, mail, stack, visitor):
    contest = Mailed(organiser, public, mail)
    page = signed_in(visitor, f"/contests/{contest.id}/sign-in#{stack.admin_token}", "setup/mail")
    expect(page.locator("#reading")).to_contain_text("Выключен")
    page.get_by_label("Адрес ящика").fill("logs")
    page.get_by_label("Пароль").fill("wrong")
    for kind, ports in (("IMAP", mail.imap), ("SMTP", mail.smtp)):
        page.get_by_label(f"Сервер {kind}").fill(HOST)
        page.get_by_label(f"Порт {kind}").fill(str(ports["tls"]))
    press(page, "Сохранить и проверить")
    expect(page.get_by_role("alert")).to_contain_text("Укажите адрес полностью")
    page.get_by_label("Адрес ящика").fill(ADDRESS)
    page.get_by_label("Пароль").fill("wrong")
    press(page, "Сохранить и проверить")
    expect(page.locator("#reading")).to_contain_text("Сервер не принял имя или пароль")
    page.get_by_label("Пароль").fill(PASSWORD)
    press(page, "Сохранить и проверить")
    for each in ("#reading", "#sending"):
        expect(page.locator(each)).to_contain_text("Соединение работает")
    assert PASSWORD not in page.content()

    _, receipt = contest.mail_in(contest.worked(A, {10: B}))
    mail.deliver(reply_to(receipt, {"new.log": contest.worked(A, {10: B, 20: C})}))
    mail.deliver(letter(someone(), {"a.log": contest.worked(A, {30: C}), "отчёт.doc": b"\0\1"}, subject=MARKUP))
    mail.deliver(letter(someone(), {"b.log": contest.worked(B, {10: A}, "CATEGORY-OPERATOR: CHECKLOG")}))
    mail.deliver(letter(someone(), subject="Вопрос судьям"))
    press(page, "Проверить почту сейчас")
    expect(page.locator(".letter")).to_contain_text(
        [
            "Отчёта в письме нет",
            "так указано в его заголовке",
            re.compile(rf"{re.escape(MARKUP)}.*Ждёт решения судьи.*Не принят", re.DOTALL),
            "Заменил файл my.log",
            "Сейчас: заменён",
        ]
    )
    expect(signed_in(visitor, links_in(receipt)[0]).locator("h1")).to_contain_text(A)

    page.get_by_text("Настройки почтового ящика").click()
    press(page, "Отключить ящик")
    expect(page.locator("#reading")).to_contain_text("Выключен")


def test_a_judge_downloads_the_links_as_text_cells(trial, visitor, tmp_path):
    trial.load(zipped({"a.log": trial.worked(A, {10: B}, "EMAIL: -1+2@entrants.example")}), "logs/batch")
    judge = trial.post("tokens", role="judge", name="Образцов")["token"]
    page = signed_in(visitor, f"/contests/{trial.id}/sign-in#{judge}", "setup/mail")
    expect(page.get_by_label("Пароль")).to_have_count(0)
    with page.expect_download() as downloading:
        press(page, "Скачать таблицу ссылок")
    downloading.value.save_as(tmp_path / "links.xlsx")

    head, row = load_workbook(tmp_path / "links.xlsx").active.rows
    assert [each.value for each in head] == ["Позывной", "Электронная почта", "Личная ссылка"]
    assert [(each.value, each.data_type) for each in row[:2]] == [(A, "s"), ("-1+2@entrants.example", "s")]
    expect(signed_in(visitor, row[2].value).locator("h1")).to_contain_text(A)


def test_an_entrant_recovers_a_lost_link_only_where_mail_is_on(organiser, public, mail, stack, visitor):
    contest, page = Mailed(organiser, public, mail), visitor("ru-RU")
    page.goto(f"/contests/{contest.id}/sign-in")
    expect(page.get_by_role("link", name="Ссылка потеряна")).to_have_count(0)
    address, _ = contest.connect(site_url=stack.url).mail_in(contest.worked(A, {10: B}))

    page.reload()
    page.get_by_role("link", name="Ссылка потеряна").click()
    page.get_by_label("Позывной").fill("UA9ZZZ")
    press(page, "Прислать ссылку")
    expect(page.get_by_role("alert")).to_contain_text("UA9ZZZ")
    page.get_by_label("Позывной").fill(A.lower())
    press(page, "Прислать ссылку")
    expect(page.get_by_role("status")).to_contain_text("ссылка отправлена")
    assert "entrants.example" not in page.content()
    expect(signed_in(visitor, links_in(mail.wait_for(address, 2))[0]).locator("h1")).to_contain_text(A)
