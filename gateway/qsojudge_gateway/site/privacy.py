"""The organiser's care of personal data: the notice, erasures, deleting a contest and withdrawing an archive."""

from fastapi import Response

from qsojudge_chassis.callers import Number
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.text import Text
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages

router = pages()

_WHO = Text("Give a surname and a name, or a call alone.", "Укажите фамилию и имя либо только позывной.")
_NOT_CONFIRMED = Text(
    "That is not this contest's id. Nothing was deleted.", "Код соревнования введён неверно. Ничего не удалено."
)


def _page(visit: Visit, error: ApiError | None = None, erased: object = None) -> Response:
    visit.demand(visit.role == "organiser")
    return visit.page("privacy.html", error, erased=erased)


@router.get("/contests/{id}/setup/privacy")
async def privacy_page(visit: Visiting) -> Response:
    return _page(visit)


@router.post("/contests/{id}/setup/privacy")
async def word_the_notice(visit: Posting) -> Response:
    await visit.api(
        "PATCH", "", json={"privacy_notice": {language: visit[language].strip() for language in ("en", "ru")}}
    )
    return visit.go("setup/privacy", "saved")


@router.post("/contests/{id}/erasures")
async def erase(visit: Posting) -> Response:
    who = {name: visit[name].strip() or None for name in ("call", "surname", "given_name", "patronymic")}
    try:
        return _page(visit, erased=await visit.api("POST", "erasures", json=who))
    except ApiError as error:
        return _page(visit, ApiError(422, error.code, _WHO) if error.code == "invalid_request" else error)


@router.post("/contests/{id}/delete")
async def delete(visit: Posting) -> Response:
    if visit["id"].strip() != visit.contest["id"]:
        return _page(visit, ApiError(422, "invalid_request", _NOT_CONFIRMED))
    await visit.api("DELETE", "")
    return visit.go("/", "deleted")


@router.post("/contests/{id}/editions/{number}/archive/withdraw")
async def withdraw_archive(visit: Posting, number: Number) -> Response:
    await visit.api("POST", f"editions/{number}/archive/withdraw", json={"reason": visit["reason"]})
    return visit.go("publish", "saved")
