"""Signing in with a token, and out."""

import asyncio
import re

from fastapi import Response

from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import file_stem
from qsojudge_domain.text import Text
from qsojudge_gateway.one_time_links import use_up
from qsojudge_gateway.site import cookies
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, identify, pages

router = pages()

_WORTHLESS = Text(
    "This token does not work here. It may be mistyped, revoked, or of another contest.",
    "Этот ключ здесь не действует: возможно, в нём ошибка, он отозван или выдан для другого соревнования.",
)
_USED = Text(
    "This link has been used, or is too old. Start QSO Judge again to get a new one.",
    "Эта ссылка уже использована или устарела. Запустите QSO Judge ещё раз, чтобы получить новую.",
)


def site_url(visit: Visit) -> str:
    """Only for what this visitor is shown: without the setting, it is whatever their request says."""
    public_url: str | None = visit.request.app.state.runtime.settings.public_url
    return public_url or str(visit.request.base_url).rstrip("/")


def private_link(visit: Visit, token: str) -> str:
    """The token follows `#`, so it reaches no server's log."""
    return f"{site_url(visit)}{visit.home}/sign-in#{token}"


async def _sign_in_page(visit: Visit, error: ApiError | None = None) -> Response:
    return visit.page("sign_in.html", error, sends_mail=bool(visit.contest) and (await visit.get("mail"))["sends"])


@router.get("/sign-in")
@router.get("/contests/{id}/sign-in")
async def sign_in_page(visit: Visiting) -> Response:
    return await _sign_in_page(visit)


@router.post("/sign-in")
@router.post("/contests/{id}/sign-in")
async def sign_in(visit: Posting) -> Response:
    token = visit["token"].strip().rpartition("/sign-in#")[2]
    await identify(visit, token if cookies.can_be_token(token) else None)
    if visit.role == "public":
        return await _sign_in_page(visit, ApiError(401, "bad_token", _WORTHLESS))
    usual = f"entries/{file_stem(visit.call)}/files" if visit.call else "desk" if visit.judges else "results"
    is_ours = re.fullmatch(r"/(new|contests/[!-\[\]-~]*)", visit["next"])
    response = visit.go(visit["next"] if is_ours else usual if visit.contest else "/")
    own = cookies.name_for(visit.contest.get("id", ""))
    if visit.role == "organiser":
        response.delete_cookie(own)
    cookies.keep(visit.request, response, cookies.ORGANISER if visit.role == "organiser" else own, token)
    return response


@router.get("/sign-in/once/{code}")
async def sign_in_once(visit: Visiting, code: str, runtime: Running) -> Response:
    if not await asyncio.to_thread(use_up, runtime.database, code):
        return (
            visit.go("/")
            if visit.role == "organiser"
            else await _sign_in_page(visit, ApiError(401, "bad_token", _USED))
        )
    response = visit.go("/")
    cookies.keep(visit.request, response, cookies.ORGANISER, runtime.settings.admin_token or "")
    return response


@router.post("/sign-out")
@router.post("/contests/{id}/sign-out")
async def sign_out(visit: Posting) -> Response:
    response = visit.go("")
    response.delete_cookie(
        cookies.ORGANISER if visit.role == "organiser" else cookies.name_for(visit.contest.get("id", ""))
    )
    return response
