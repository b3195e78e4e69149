"""The judges' desk, the listening room and publishing."""

import asyncio
from typing import Annotated

from fastapi import Path, Response

from qsojudge_chassis.callers import Number
from qsojudge_chassis.problems import ApiError
from qsojudge_gateway.site.signing import private_link
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages, unless_unavailable

router = pages()

_FLAGS_ON_A_PAGE = 25


@router.get("/contests/{id}/desk")
async def desk(visit: Visiting) -> Response:
    visit.demand(visit.judges)
    asked = {
        "statistics": visit.get("statistics"),
        "logs": visit.all("logs"),
        "aside": visit.all("submissions", state="kept_aside"),
        "flags": visit.get(
            "flags", limit=_FLAGS_ON_A_PAGE, offset=visit.number("offset"), call=visit["call"][:40], wait=1
        ),
        "owed": visit.all("flags", kind="recording_owed"),
        "missing": visit.get("missing-logs", limit=10),
        "recordings": visit.all("recordings"),
        "protests": visit.all("protests"),
    }
    found = await asyncio.gather(*map(unless_unavailable, asked.values()))
    return visit.page("desk.html", **dict(zip(asked, found, strict=True)))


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
    await visit.api("POST", f"protests/{number}/decide", json={"state": visit["state"], "decision": visit["decision"]})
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


@router.get("/contests/{id}/publish")
async def publishing_page(visit: Visiting) -> Response:
    return await _publishing(visit)


async def _publishing(visit: Visit, error: ApiError | None = None) -> Response:
    blockers = {kind: await visit.get("blockers", kind=kind, wait=5) for kind in ("preliminary", "final")}
    return visit.page(
        "publish.html", error, blockers=blockers, editions=await visit.get("editions"), rules=await visit.rules()
    )


@router.post("/contests/{id}/publish")
async def publish(visit: Posting) -> Response:
    try:
        await visit.api(
            "POST", "editions", json={"kind": visit["kind"], "protest_days": visit.number("protest_days")}, wait=30
        )
    except ApiError as error:
        return await _publishing(visit, error)
    return visit.go("publish", "published")
