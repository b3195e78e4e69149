"""The organiser's pages: a new contest, its panel and tokens."""

from fastapi import Response

from qsojudge_api.contests import MOST_JUDGES
from qsojudge_chassis.callers import Number
from qsojudge_chassis.problems import ApiError
from qsojudge_domain.callsigns import as_call, can_name_entry
from qsojudge_domain.events import now
from qsojudge_domain.rules import bundled_ids, parse_rules, rules_source
from qsojudge_domain.rules.schedule import in_time
from qsojudge_domain.text import Text
from qsojudge_gateway.site.signing import private_link
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages

router = pages()

_JUDGE = Text("Judge", "Судья")
_NO_CALL = Text("For an entrant, give the call.", "Для участника укажите позывной.")


def _new_contest(visit: Visit, error: ApiError | None = None) -> Response:
    visit.demand(visit.role == "organiser")
    return visit.page("new.html", error, templates=[parse_rules(rules_source(each)) for each in bundled_ids()])


@router.get("/new")
async def new_contest_page(visit: Visiting) -> Response:
    return _new_contest(visit)


@router.post("/new")
async def start_contest(visit: Posting) -> Response:
    hour = visit["time"] or (
        f"{parse_rules(rules_source(visit['template'])).start:%H:%M}" if visit["template"] in bundled_ids() else "00:00"
    )
    try:
        made = await visit.api(
            "POST",
            "/v1/contests",
            json={"id": visit["id"], "template": visit["template"], "start": f"{visit['date']}T{hour}Z"},
        )
    except ApiError as error:
        return _new_contest(visit, error)
    return visit.go(f"/contests/{made['id']}/setup", "created")


async def _setup(visit: Visit, error: ApiError | None = None, link: str | None = None) -> Response:
    tokens = await visit.all("tokens")
    shown = [each for each in tokens if each["role"] != "entrant" or each["call"] == visit["call"].strip().upper()]
    rules = await visit.rules()
    may_reopen = visit.contest["phase"] == "judging" and in_time(now(), rules.due(rules.deadlines.checklog))
    return visit.page("setup.html", error, tokens=shown, link=link, may_reopen=may_reopen, most_judges=MOST_JUDGES)


@router.get("/contests/{id}/setup")
async def setup_page(visit: Visiting) -> Response:
    return await _setup(visit)


@router.post("/contests/{id}/setup")
async def arrange(visit: Posting) -> Response:
    panel = [
        {name: visit[f"{name}-{row}"].strip() or None for name in ("name", "category", "region")}
        | {"position": visit[f"position-{row}"].strip() or _JUDGE(visit.language), "signs": bool(visit[f"signs-{row}"])}
        for row in range(MOST_JUDGES)
        if visit[f"name-{row}"].strip()
    ]
    await visit.api("PATCH", "", json={"closed": visit["closed"] == "yes"} if visit["closed"] else {"panel": panel})
    return visit.go("publish" if visit["back"] else "setup", "saved")


@router.post("/contests/{id}/tokens")
async def issue_token(visit: Posting) -> Response:
    holder = visit["holder"].strip()
    new = {"role": visit["role"], "name": holder, "call": holder if visit["role"] == "entrant" else None}
    if visit["role"] == "entrant" and not can_name_entry(as_call(holder)):
        return await _setup(visit, ApiError(422, "invalid_request", _NO_CALL))
    try:
        issued = await visit.api("POST", "tokens", json=new)
    except ApiError as error:
        return await _setup(visit, error)
    return await _setup(visit, link=private_link(visit, issued["token"]))


@router.post("/contests/{id}/tokens/{number}/revoke")
async def revoke_token(visit: Posting, number: Number) -> Response:
    await visit.api("DELETE", f"tokens/{number}")
    return visit.go("setup", "saved")
