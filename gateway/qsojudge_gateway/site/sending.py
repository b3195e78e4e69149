"""Sending a log: it is shown as it was understood, and stored only when the entrant confirms."""

import base64
import binascii
import re
import secrets
from collections import defaultdict
from typing import Any

from fastapi import Response
from starlette.datastructures import UploadFile

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.entries import RANK_NAMES
from qsojudge_domain.text import Text
from qsojudge_gateway.routes import MB
from qsojudge_gateway.site import cookies
from qsojudge_gateway.site.signing import private_link
from qsojudge_gateway.site.visits import Visiting, identify, pages

router = pages()

_LARGEST_FORM = 30 * MB  # a 10 MB log in Base64, or pasted and so in UTF-8
_SHOWN_WHOLE, _MOST_SHOWN = 60, 1500
_NOTHING_SENT = Text("Choose a file, or paste the log's text.", "Выберите файл или вставьте текст отчёта.")


@router.get("/contests/{id}/send")
async def send_page(visit: Visiting) -> Response:
    return visit.page("send.html")


@router.get("/contests/{id}/type")
async def typing_page(visit: Visiting) -> Response:
    return visit.page("type.html", rules=await visit.rules(), subjects=await visit.subjects(), ranks=RANK_NAMES)


@router.post("/contests/{id}/send")
async def check_log(visit: Visiting) -> Response:
    await visit.read_form(_LARGEST_FORM)
    file, data, name = visit.form.get("file"), visit["text"].encode(errors="replace"), visit["name"] or "log.txt"
    if isinstance(file, UploadFile) and file.filename:
        data, name = await file.read(), file.filename[-200:]
    elif not data.strip():
        return visit.page("send.html", ApiError(422, "no_file", _NOTHING_SENT))
    try:
        report = await visit.api("POST", "logs/validate", content=data, name=name, with_text=True)
    except ApiError as error:
        return visit.page("send.html", error)
    return visit.page(
        "receipt.html",
        report=report,
        listing=_listing(report),
        key=secrets.token_hex(16),
        data=base64.b64encode(data).decode(),
    )


def _listing(report: dict[str, Any]) -> list[tuple[int, str, list[dict[str, Any]]]]:
    """Each line with its problems. Of a long log: its beginning, and what lies around each problem."""
    problems = defaultdict(list)
    for problem in report["problems"]:
        for line in problem["lines"]:
            problems[line].append(problem)
    lines = report["text"].rstrip().split("\n")
    if report["format"] == "json":  # its problems count QSOs, not lines
        return [(number, f"QSO {number}", found) for number, found in sorted(problems.items())][:_MOST_SHOWN]
    return [
        (number, text[:300], problems.get(number, []))
        for number, text in enumerate(lines, 1)
        if len(lines) <= _SHOWN_WHOLE
        or number <= _SHOWN_WHOLE // 3
        or any(number + step in problems for step in (-1, 0, 1))
    ][:_MOST_SHOWN]


@router.post("/contests/{id}/send/confirm")
async def send_log(visit: Visiting) -> Response:
    await visit.read_form(_LARGEST_FORM)
    try:
        data = base64.b64decode(visit["data"].encode(errors="replace"))
    except binascii.Error as error:
        raise ApiError(422, "no_file", _NOTHING_SENT) from error
    key = (
        visit["key"] if re.fullmatch("[0-9a-f]{32}", visit["key"]) else None
    )  # sending the form again shows a link again
    receipt = await visit.api(
        "POST",
        "logs",
        content=data,
        name=visit["name"],
        received_at=visit.moment("received_at"),
        same_sender=visit["same_sender"] or None,
        key=key,
    )
    token = receipt["entry_token"]
    signs_in = token and visit.role == "public"
    if signs_in:
        await identify(visit, token)
    response = visit.page("sent.html", receipt=receipt, link=token and private_link(visit, token))
    if signs_in:
        cookies.keep(visit.request, response, cookies.name_for(visit.contest["id"]), token)
    return response
