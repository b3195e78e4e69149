"""Making and withdrawing rulings, each after a look at what would move; and the audit trail."""

from typing import Any

from fastapi import Response

from qsojudge_chassis.callers import EntryCall, Number
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.entries import RANK_NAMES
from qsojudge_gateway.site.entries import chosen_qso, entry_route
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages

router = pages()

_PERSON = ("surname", "given_name", "patronymic", "birth_date", "birth_year", "rank", "call", "licence", "age")


def _operators(visit: Visit) -> list[dict[str, str]]:
    rows = ({name: value for name in _PERSON if (value := visit[f"{name}-{row}"].strip())} for row in range(12))
    return [each for each in rows if each]


def _decision(visit: Visit, call: str) -> dict[str, Any]:
    decision: dict[str, Any] = {"action": visit["action"], "call": call, "reason": visit["reason"]}
    if visit["line"]:
        decision |= {"line": visit.number("line"), "part": visit["part"] or None}
    elif visit["action"] == "penalty":
        decision["percent" if visit["unit"] == "percent" else "points"] = visit.number("amount")
    elif visit["action"] == "correct":
        given = {name: visit[name].strip() for name in ("category", "subject", "club")}
        decision["correction"] = {name: value for name, value in given.items() if value}
        decision["correction"] |= {"operators": _operators(visit)} if visit["with_operators"] else {}
    return decision


async def _form(visit: Visit, call: str, error: ApiError | None = None, preview: object = None) -> Response:
    visit.demand(visit.judges)
    entry, qso = await visit.get(entry_route(call), wait=5), await chosen_qso(visit, call)
    operators = _operators(visit) if visit.form else entry["operators"]
    return visit.page(
        "rule.html",
        error,
        entry=entry,
        qso=qso,
        preview=preview,
        operators=operators,
        rules=await visit.rules(),
        ranks=RANK_NAMES,
    )


@router.get("/contests/{id}/entries/{call}/rule")
async def ruling_page(visit: Visiting, call: EntryCall) -> Response:
    return await _form(visit, call)


@router.post("/contests/{id}/entries/{call}/rule")
async def rule(visit: Posting, call: EntryCall) -> Response:
    try:
        if not visit["apply"]:
            return await _form(
                visit, call, preview=await visit.api("POST", "preview", json={"ruling": _decision(visit, call)})
            )
        await visit.api("POST", "rulings", json=_decision(visit, call))
    except ApiError as error:
        return await _form(visit, call, error)
    return visit.go(entry_route(call), "ruled")


@router.get("/contests/{id}/rulings")
async def rulings(visit: Visiting) -> Response:
    trail = await visit.get("audit", limit=50, offset=visit.number("offset"), call=visit["call"][:40])
    return visit.page("rulings.html", rulings=await visit.all("rulings", call=visit["call"][:40]), trail=trail)


@router.get("/contests/{id}/rulings/{number}/withdraw")
async def withdrawal_page(visit: Visiting, number: Number) -> Response:
    preview = await visit.api("POST", "preview", json={"withdraw": number})
    return visit.page(
        "withdraw.html", preview=preview, ruling=(await visit.get("rulings", limit=1, offset=number - 1))["items"][0]
    )


@router.post("/contests/{id}/rulings/{number}/withdraw")
async def withdraw(visit: Posting, number: Number) -> Response:
    await visit.api("POST", f"rulings/{number}/withdraw", json={"reason": visit["reason"]})
    return visit.go("rulings", "withdrawn")
