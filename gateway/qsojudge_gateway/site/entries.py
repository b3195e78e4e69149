"""One entry: its check report, its files, and protests."""

from datetime import datetime
from typing import Any

from fastapi import Response

from qsojudge_chassis.callers import EntryCall, Number
from qsojudge_chassis.problems import ApiError, not_found
from qsojudge_domain.callsigns import can_name_entry, file_stem
from qsojudge_domain.events import now
from qsojudge_domain.rules.schedule import in_time
from qsojudge_gateway.site.chart import chart_of, rose_of
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages, unless_unavailable

router = pages()


def entry_route(call: str) -> str:
    """Only a call goes into a path of the API."""
    if not can_name_entry(call):
        raise not_found("entry", call)
    return f"entries/{file_stem(call)}"


@router.get("/contests/{id}/entries/{call}")
async def check_report(visit: Visiting, call: EntryCall) -> Response:
    route, asked = entry_route(call), {"edition": visit.number("edition"), "wait": 2, "part": visit["part"][:20]}
    try:
        entry = await visit.get(route, **asked)
    except ApiError as error:
        if error.code != "not_published":
            raise
        return visit.page("no_results.html")
    report, rules = await visit.get(f"{route}/report", format="json", **asked), await visit.rules()
    editions = await visit.get("editions")
    until = editions[-1]["protests_until"] if editions else None
    return visit.page(
        "report.html",
        entry=entry,
        report=report,
        rules=rules,
        chart=chart_of(entry["qsos"], rules),
        rose=rose_of(report["worked"]),
        edition=editions[(visit.number("edition") or 0) - 1]
        if editions and (visit["edition"] or not visit.judges)
        else None,
        may_protest=bool(until and in_time(now(), datetime.fromisoformat(until))) and visit.role != "dashboard",
    )


@router.get("/contests/{id}/entries/{call}/files")
async def files(visit: Visiting, call: EntryCall) -> Response:
    visit.demand(visit.judges or visit.call == call)
    entry_route(call)
    rules = await visit.rules()
    return visit.page(
        "files.html",
        call=call,
        rules=rules,
        may_protest_conduct=rules.protests.conduct and in_time(now(), rules.due(rules.protests.conduct)),
        submissions=await visit.all("submissions", call=call),
        screenshots=await visit.all("screenshots", call=call),
        recordings=await unless_unavailable(visit.all("recordings", call=call)) or [],
        protests=[each for each in await unless_unavailable(visit.all("protests")) or [] if each["by"] == call],
    )


async def chosen_entry(visit: Visit, call: str) -> dict[str, Any]:
    """Of a call's entries, the one that the form's `entry` names, or else its `part`."""
    entry: dict[str, Any] = await visit.get(entry_route(call), wait=5, part=(visit["entry"] or visit["part"])[:20])
    return entry


async def chosen_qso(visit: Visit, call: str) -> dict[str, Any] | None:
    """The QSO that the form's `line` and `part` name, with the `other_parts` that have such a line too."""
    qsos = (await chosen_entry(visit, call))["qsos"] if visit["line"] else []
    on_the_line = [each for each in qsos if each["line"] == visit.number("line")]
    found = next((each for each in on_the_line if visit["part"] in ("", each["part"])), None)
    return found and found | {"other_parts": [each["part"] for each in on_the_line if each is not found]}


@router.get("/contests/{id}/entries/{call}/protest")
async def protest_page(visit: Visiting, call: EntryCall) -> Response:
    visit.demand(visit.judges or bool(visit.call))
    return visit.page("protest.html", call=call, qso=await chosen_qso(visit, call))


@router.post("/contests/{id}/entries/{call}/protest")
async def protest(visit: Posting, call: EntryCall) -> Response:
    given = {name: visit[name] for name in ("part", "about", "text", "by") if visit[name]}
    try:
        await visit.api(
            "POST",
            "protests",
            json=given
            | {"filed_at": visit.moment("filed_at"), "call": visit["against"] or call, "line": visit.number("line")},
        )
    except ApiError as error:
        return visit.page("protest.html", error, call=call, qso=await chosen_qso(visit, call))
    return visit.go(f"{entry_route(visit.call)}/files" if visit.call else "desk", "protested", "protests")


@router.post("/contests/{id}/protests/{number}/withdraw")
async def withdraw_protest(visit: Posting, number: Number) -> Response:
    withdrawn = await visit.api("POST", f"protests/{number}/withdraw")
    return visit.go(f"{entry_route(withdrawn['by'])}/files", "withdrawn", "protests")
