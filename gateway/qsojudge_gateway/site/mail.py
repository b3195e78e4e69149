"""The mail's pages: the mailbox and its letters, the table of links, and a lost link."""

import io
from datetime import UTC
from typing import Any

from fastapi import Response
from pydantic import ValidationError
from xlsxwriter import Workbook

from qsojudge_api.mail import NewMailAccount
from qsojudge_chassis.downloads import download
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.text import Text
from qsojudge_gateway.mail.words import CHECKLOG_BECAUSE
from qsojudge_gateway.site.signing import private_link, site_url
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages, unless_unavailable

router = pages()

_ON_A_PAGE = 50
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_SERVERS = ("imap", "smtp")
_IN_LATIN = Text(
    "The user's name and the password may hold only Latin letters, digits and signs.",
    "В имени пользователя и пароле допустимы только латинские буквы, цифры и знаки.",
)
_FAULTS = {
    "address": Text(
        "Write the address in full, like logs@example.org.", "Укажите адрес полностью, например logs@example.org."
    ),
    "user": _IN_LATIN,
    "password": _IN_LATIN,
    "host": Text(
        "Give only the server's name, like imap.example.org.", "Укажите только имя сервера, например imap.example.org."
    ),
    "port": Text("A port is a number from 1 to 65535.", "Порт — это число от 1 до 65535."),
    "site_url": Text(
        "Write the site's address like https://judge.example.org, with nothing after the name.",
        "Укажите адрес сайта в виде https://judge.example.org, без продолжения после имени.",
    ),
    "": Text("Name at least one server.", "Укажите хотя бы один сервер."),
}
_OTHER_FAULT = Text("Check the folder and the date.", "Проверьте папку и дату.")
_COLUMNS = (Text("Call", "Позывной"), Text("E-mail", "Электронная почта"), Text("Private link", "Личная ссылка"))


def _as_form(account: dict[str, Any]) -> dict[str, Any]:
    servers = {f"{kind}_{key}": value for kind in _SERVERS for key, value in (account.get(kind) or {}).items()}
    return account | servers


def _from_form(visit: Visit) -> dict[str, Any]:
    def server(kind: str) -> dict[str, Any] | None:
        host, port, security = (visit[f"{kind}_{key}"].strip() for key in ("host", "port", "security"))
        return {"host": host, "port": port or None, "security": security} if host else None

    return {
        **{name: visit[name].strip() for name in ("address", "user", "site_url")},
        **{kind: server(kind) for kind in _SERVERS},
        "folder": visit["folder"].strip() or "INBOX",
        "since": visit.moment("since"),
        "password": visit["password"] or None,
    }


async def _mail_page(visit: Visit, error: ApiError | None = None) -> Response:
    setup = await visit.get("mail/account")
    saved = setup["account"] and NewMailAccount.model_validate(setup["account"])
    since = {"since": saved.since and f"{saved.since.astimezone(UTC):%Y-%m-%dT%H:%M}"} if saved else {}
    return visit.page(
        "mail.html",
        error,
        setup=setup,
        form=dict(visit.form) if error else {"site_url": site_url(visit)} | _as_form(setup["account"] or {}) | since,
        letters=await unless_unavailable(visit.get("mail/letters", limit=_ON_A_PAGE, offset=visit.number("letters"))),
        outbox=await visit.get("mail/outbox", limit=_ON_A_PAGE, offset=visit.number("outbox")),
        checklog_because=CHECKLOG_BECAUSE,
    )


@router.get("/contests/{id}/setup/mail")
async def mail_page(visit: Visiting) -> Response:
    return await _mail_page(visit)


@router.post("/contests/{id}/setup/mail")
async def set_mail_up(visit: Posting) -> Response:
    visit.demand(visit.role == "organiser")
    account = _from_form(visit)
    try:
        NewMailAccount.model_validate(account)
        await visit.api("PUT", "mail/account", json=account)
    except ValidationError as error:
        said = _FAULTS.get(str(("", *error.errors()[0]["loc"])[-1]), _OTHER_FAULT)
        return await _mail_page(visit, ApiError(422, "invalid_request", said))
    except ApiError as error:
        return await _mail_page(visit, error)
    await visit.api("POST", "mail/check")
    return visit.go("setup/mail", "saved")


@router.post("/contests/{id}/setup/mail/check")
async def check_mail(visit: Posting) -> Response:
    await visit.api("POST", "mail/check")
    return visit.go("setup/mail", "mail_checked")


@router.post("/contests/{id}/setup/mail/remove")
async def remove_mailbox(visit: Posting) -> Response:
    await visit.api("DELETE", "mail/account")
    return visit.go("setup/mail", "mail_removed")


@router.post("/contests/{id}/setup/mail/links")
async def download_links(visit: Posting) -> Response:
    """A workbook, in which every cell is text, whatever it begins with."""
    rows = [[each(visit.language) for each in _COLUMNS]]
    for each in await visit.api("POST", "links"):
        rows.append([each["call"], each["address"] or "", private_link(visit, each["token"])])
    with Workbook(written := io.BytesIO(), {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(Text("Links", "Ссылки")(visit.language)), book.add_format({"bold": True})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write_string(number, column, cell, None if number else bold)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return download(written.getvalue(), _XLSX, f"{visit.contest['id']}-links.xlsx")


@router.get("/contests/{id}/lost-link")
async def lost_link_page(visit: Visiting) -> Response:
    return visit.page("lost_link.html", sends=(await visit.get("mail"))["sends"], asked=bool(visit["asked"]))


@router.post("/contests/{id}/lost-link")
async def ask_for_link(visit: Posting) -> Response:
    try:
        await visit.api("POST", "lost-link", json={"call": visit["call"].strip()})
    except ApiError as error:
        return visit.page("lost_link.html", error, sends=error.code != "mail_is_off", asked=False)
    return visit.go("lost-link?asked=yes")
