"""Making and withdrawing rulings, each after a look at what would move; and the audit trail."""

import re
from typing import Any

from fastapi import Response

from qsojudge_chassis.callers import EntryCall, Number
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.bands import parse_band, parse_mode
from qsojudge_domain.callsigns import latin
from qsojudge_domain.entries import RANK_NAMES
from qsojudge_domain.rules.consistency import goes_by_local_districts
from qsojudge_domain.rulings import MOST_LINES
from qsojudge_domain.text import Text
from qsojudge_gateway.site.entries import chosen_entry, chosen_qso, entry_route
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages

router = pages()

_PERSON = ("surname", "given_name", "patronymic", "birth_date", "birth_year", "rank", "call", "licence", "age")
_MOST_OPERATORS = 12
_ON_ONE_BAND = ("correct", "penalty", "checklog", "remove", "reinstate")
_BAD_LINES = Text(
    "Write the lines like 12-30, or 12, 14, 20-25; {most} at most.",
    "Укажите строки так: 12-30 или 12, 14, 20-25; не больше {most}.",
)
_NO_AMOUNT = Text("Say how large the penalty is.", "Укажите размер штрафа.")


def _operators(visit: Visit) -> list[dict[str, str]]:
    rows = (
        {name: value for name in _PERSON if (value := visit[f"{name}-{row}"].strip())} for row in range(_MOST_OPERATORS)
    )
    return [each for each in rows if each]


def _lines(written: str) -> dict[str, Any]:
    """`12-30`, `12-`, or `12, 14, 20-25`."""
    written = re.sub(r"\s*[-–—]\s*", "-", written.strip())
    if span := re.fullmatch(r"([0-9]{0,8})-([0-9]{0,8})", written):
        return {"first_line": span[1] or None, "last_line": span[2] or None}
    lines: list[int] = []
    for word in re.findall(r"[^\s,;]+", written):
        span = re.fullmatch(r"([0-9]{1,8})(?:-([0-9]{1,8}))?", word)
        if not span or not 0 <= int(span[2] or span[1]) - int(span[1]) < MOST_LINES - len(lines):
            raise ApiError(422, "invalid_request", _BAD_LINES.fill(most=MOST_LINES))
        lines += range(int(span[1]), int(span[2] or span[1]) + 1)
    return {"lines": lines or None}


def _mend(change: str, value: str) -> dict[str, object]:
    if change.startswith("sent_"):
        return {"field": change.removeprefix("sent_"), "value": value}
    spelled = {"band": parse_band(value), "mode": parse_mode(value), "minutes": value.replace("−", "-")}
    return {change: spelled.get(change) or value}


async def _decision(visit: Visit, call: str) -> dict[str, Any]:
    decision: dict[str, Any] = {
        "action": visit["action"],
        "call": call,
        "reason": visit["reason"],
        "protest": visit.number("protest"),
        "part": visit["entry"] if visit["entry"] and visit["action"] in _ON_ONE_BAND else None,
    }
    if visit["line"]:
        decision |= {"line": visit.number("line"), "part": visit["part"] or None}
    elif visit["action"] in ("credit", "strike", "mend"):
        decision |= _lines(visit["lines"]) | {"part": visit["part"] or None}
        if visit["action"] == "mend":
            change, value = visit["change"], visit["value"].strip()
            decision |= {"mend": _mend(change, value), "counts": visit["counts"] != "no"}
    elif visit["action"] in ("rename", "merge"):
        decision["to"] = visit["to"]
    elif visit["action"] == "penalty":
        if not visit.number("amount"):
            raise ApiError(422, "invalid_request", _NO_AMOUNT)
        decision["percent" if visit["unit"] == "percent" else "points"] = visit.number("amount")
    elif visit["action"] == "correct":
        given = {name: visit[name].strip() for name in ("category", "subject", "club", "watts", "yl")}
        decision["correction"] = {name: value for name, value in given.items() if value}
        if locator := latin(visit["locator"].strip()):
            decision["correction"]["locator"] = locator
        if (district := visit.number("local_district")) and (
            subject := given["subject"] or (await chosen_entry(visit, call))["subject"]
        ):
            decision["correction"]["subject"] = f"{subject}-{district:02}"
        if coach := visit["coach"].split(maxsplit=2):
            decision["correction"]["coaches"] = [dict(zip(_PERSON, coach, strict=False))]
        before = (await chosen_entry(visit, call))["operators"][:_MOST_OPERATORS]
        if _operators(visit) != [{name: str(value) for name, value in each.items() if value} for each in before]:
            decision["correction"]["operators"] = _operators(visit)
    return decision


async def _form(visit: Visit, call: str, error: ApiError | None = None, preview: object = None) -> Response:
    visit.demand(visit.judges)
    entry = await chosen_entry(visit, call)
    qso = None if visit["action"] == "other" else await chosen_qso(visit, call)
    operators = _operators(visit) if "surname-0" in visit.form else entry["operators"]
    return visit.page(
        "rule.html",
        error,
        entry=entry,
        qso=qso,
        preview=preview,
        operators=operators,
        rules=await visit.rules(),
        ranks=RANK_NAMES,
        by_local_district=goes_by_local_districts(await visit.rules()),
        subjects=await visit.subjects(),
    )


async def _uphold(visit: Visit) -> None:
    """One that is upheld already keeps its decision."""
    number = visit.number("protest") or 0
    if number not in [each["id"] for each in await visit.all("protests", state="upheld")]:
        await visit.api("POST", f"protests/{number}/decide", json={"state": "upheld", "decision": visit["reason"]})


@router.get("/contests/{id}/entries/{call}/rule")
async def ruling_page(visit: Visiting, call: EntryCall) -> Response:
    return await _form(visit, call)


@router.post("/contests/{id}/entries/{call}/rule")
async def rule(visit: Posting, call: EntryCall) -> Response:
    """With `protest`, that protest is upheld in the same step; the action `none` only upholds it."""
    try:
        if visit["protest"] and visit["action"] == "none" and visit["apply"]:
            await _uphold(visit)
            return visit.go("desk", "saved", "protests")
        if visit["action"] in ("other", "none"):
            return await _form(visit, call)
        if not visit["apply"]:
            return await _form(
                visit, call, preview=await visit.api("POST", "preview", json={"ruling": await _decision(visit, call)})
            )
        made = await visit.api("POST", "rulings", json=await _decision(visit, call))
    except ApiError as error:
        return await _form(visit, call, error)
    if visit["protest"]:
        await _uphold(visit)
        return visit.go("desk", "ruled")
    if visit["from"] == "desk":
        return visit.go("desk", "ruled", anchor="flags")
    return visit.go("rulings" if made["action"] == "void" else entry_route(made["call"]), "ruled")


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
