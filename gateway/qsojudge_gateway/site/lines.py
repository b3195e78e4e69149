"""Finding lines across the contest, and ruling on the ticked ones at once."""

import re
from typing import Any

from fastapi import Response

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.text import Text
from qsojudge_domain.verdicts import Verdict
from qsojudge_gateway.site.visits import Posting, Visiting, pages

router = pages()

_ON_A_PAGE = 500
_NONE_TICKED = Text("Tick the lines first.", "Сначала отметьте строки.")


@router.get("/contests/{id}/lines")
async def find_lines(visit: Visiting) -> Response:
    visit.demand(visit.judges)
    verdict = visit["verdict"] if visit["verdict"] in list(Verdict) else None
    found = await visit.get(
        "qsos",
        call=visit["call"][:40],
        worked=visit["worked"][:40],
        verdict=verdict,
        lost=not visit["verdict"],
        limit=_ON_A_PAGE,
        offset=visit.number("offset"),
        wait=5,
    )
    return visit.page("lines.html", found=found)


def _named(ticked: list[str]) -> list[dict[str, Any]]:
    """A tick box's value is the call, the line and the part, with spaces."""
    found = filter(None, (re.fullmatch(r"(\S+) ([0-9]{1,8}) (.*)", each) for each in ticked))
    return [{"call": each[1], "line": int(each[2]), "part": each[3] or None} for each in found]


@router.post("/contests/{id}/lines")
async def rule_on_lines(visit: Posting) -> Response:
    visit.demand(visit.judges)
    if not (lines := _named(visit.every("picked"))):
        raise ApiError(422, "invalid_request", _NONE_TICKED)
    decision = {"action": visit["action"], "reason": visit["reason"], "lines": lines}
    if visit["apply"]:
        await visit.api("POST", "rulings/lines", json=decision)
        return visit.go("rulings", "ruled")
    by_call: dict[str, list[int]] = {}
    for each in lines:
        by_call.setdefault(each["call"], []).append(each["line"])
    preview = await visit.api("POST", "preview", json={"lines": decision})
    return visit.page("rule_lines.html", by_call=by_call, count=len(lines), preview=preview)
