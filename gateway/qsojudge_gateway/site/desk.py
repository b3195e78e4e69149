"""The judges' desk, and the listening room."""

import asyncio
from typing import Annotated, Any

from fastapi import Path, Response

from qsojudge_chassis.callers import Number
from qsojudge_chassis.problems import ApiError
from qsojudge_chassis.runtime import Running
from qsojudge_domain.text import Text
from qsojudge_gateway.operations import health_of_all
from qsojudge_gateway.site.signing import private_link
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages, unless_unavailable
from qsojudge_gateway.upstream import Services

router = pages()

_FLAGS_ON_A_PAGE, _LATEST_LOGS = 100, 8
_NONE_TICKED = Text("Tick the flags first.", "Сначала отметьте замечания.")


@router.get("/contests/{id}/desk")
async def desk(visit: Visiting, runtime: Running, upstream: Services) -> Response:
    visit.demand(visit.judges)
    asked = {
        "health": health_of_all(runtime, upstream),
        "statistics": visit.get("statistics"),
        "logs": _latest_logs(visit),
        "aside": visit.all("submissions", state="kept_aside"),
        "flags": visit.get(
            "flags", limit=_FLAGS_ON_A_PAGE, offset=visit.number("offset"), call=visit["call"][:40], wait=1
        ),
        "owed": visit.all("flags", kind="recording_owed"),
        "missing": visit.get("missing-logs", limit=10),
        "recordings": visit.all("recordings"),
        "protests": _protests(visit),
        "editions": visit.get("editions"),
    }
    found = await asyncio.gather(*map(unless_unavailable, asked.values()))
    return visit.page("desk.html", rules=await visit.rules(), **dict(zip(asked, found, strict=True)))


async def _latest_logs(visit: Visit) -> Any:
    return (await visit.get("logs", order="latest", limit=_LATEST_LOGS))["items"]


async def _protests(visit: Visit) -> list[dict[str, Any]]:
    """One that still needs a ruling gets its `qso`, unless the log has changed at that line since the protest's edition."""
    protests = await visit.all("protests", wait=1)

    async def qso(protest: dict[str, Any], edition: int | None) -> dict[str, Any] | None:
        found = await visit.get("qsos", call=protest["call"], line=protest["line"], edition=edition)
        return next((each for each in found["items"] if protest["part"] in (None, each["part"])), None)

    for each in protests:
        each["qso"] = None
        if each["line"] and (each["state"] == "open" or each["rulings"] == []):
            then, now = await asyncio.gather(qso(each, each["edition"]), qso(each, None))
            if then and now and all(then[key] == now[key] for key in ("time", "band", "call")):
                each["qso"] = now
    return protests


@router.post("/contests/{id}/flags/close")
async def close_flags(visit: Posting) -> Response:
    if not visit.every("picked"):
        raise ApiError(422, "invalid_request", _NONE_TICKED)
    await visit.api("POST", "flags/close", json={"flags": visit.every("picked"), "reason": visit["reason"]})
    return visit.go("desk", anchor="flags")


@router.post("/contests/{id}/flags/{flag}/close")
async def close_flag(visit: Posting, flag: Annotated[str, Path(pattern="^[0-9a-f]{1,40}$")]) -> Response:
    await visit.api("POST", f"flags/{flag}/close", json={"reason": visit["reason"]})
    return visit.go("desk", anchor="flags")


@router.post("/contests/{id}/submissions/{number}/settle")
async def settle_file(visit: Posting, number: Number) -> Response:
    settlement = {"decision": visit["decision"], "reason": visit["reason"], "in_time": bool(visit["in_time"])}
    settled = await visit.api(
        "POST", f"submissions/{number}/settle", json=settlement | {"same_sender": bool(visit["same_sender"])}
    )
    if settled["entry_token"]:
        return visit.page("new_link.html", call=settled["call"], link=private_link(visit, settled["entry_token"]))
    return visit.go("desk", "saved")


@router.post("/contests/{id}/protests/{number}/decide")
async def decide_protest(visit: Posting, number: Number) -> Response:
    await visit.api("POST", f"protests/{number}/decide", json={"state": visit["state"], "decision": visit["reason"]})
    return visit.go("desk", "saved")


@router.get("/contests/{id}/recordings/{number}")
async def listening_room(visit: Visiting, number: Number) -> Response:
    review = await visit.get(f"recordings/{number}")
    return visit.page(
        "room.html",
        review=review,
        queue=await visit.all(f"recordings/{number}/queue", show="all") if review["analysis"] else [],
        evidence=[
            each for each in await visit.all("recordings", call=review["call"]) if each["made_by"] == "committee"
        ],
    )


@router.post("/contests/{id}/recordings/{number}")
async def change_recording(visit: Posting, number: Number) -> Response:
    if visit["published"]:
        await visit.api("PATCH", f"recordings/{number}", json={"published": visit["published"] == "yes"})
    else:
        await visit.api("POST", f"recordings/{number}/analyse")
    return visit.go(f"recordings/{number}", "saved")
