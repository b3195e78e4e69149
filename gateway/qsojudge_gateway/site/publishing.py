"""Publishing, as a checklist."""

from typing import Any

from fastapi import Response

from qsojudge_chassis.problems import ApiError
from qsojudge_domain.text import Text
from qsojudge_gateway.site.visits import Posting, Visit, Visiting, pages

router = pages()

_IN_ORDER = {
    "taking_logs": Text("No more logs are taken.", "Приём отчётов завершён."),
    "run_not_current": Text("All logs and rulings are counted.", "Все отчёты и решения учтены."),
    "open_flags": Text("No flag stands in the way.", "Замечания публикации не мешают."),
    "unsettled_files": Text("No file waits for a judge.", "Отложенных файлов нет."),
    "open_protests": Text("No protest is open.", "Нерассмотренных протестов нет."),
    "no_preliminary": Text("Preliminary results were published.", "Предварительные итоги опубликованы."),
    "protest_window_open": Text("The time for protests has ended.", "Срок подачи протестов истёк."),
    "no_panel": Text("The panel is named.", "Состав судейской коллегии указан."),
}
_CHECKED = {"preliminary": ("taking_logs", "run_not_current", "open_flags"), "final": tuple(_IN_ORDER)}


async def _checklist(visit: Visit, kind: str) -> dict[str, Any]:
    blockers = await visit.get("blockers", kind=kind, wait=5)
    departures = await visit.get("departures") if kind == "final" else []
    amiss = {each["code"] for each in (*blockers, *departures)}
    amiss |= {"protest_window_open"} if "no_preliminary" in amiss else set()  # it never began
    return {
        "blockers": blockers,
        "departures": departures,
        "in_order": [_IN_ORDER[each] for each in _CHECKED[kind] if each not in amiss],
    }


async def _has_diplomas(visit: Visit, edition: int | None) -> bool:
    results = await visit.get("results", edition=edition)
    rows = (row for table in (*results["standings"], *results["teams"]) for row in table["rows"])
    return any({"diploma", "certificate"} & set(row["awards"]) for row in rows)


async def _publishing(visit: Visit, error: ApiError | None = None) -> Response:
    checklists = {kind: await _checklist(visit, kind) for kind in _CHECKED}
    editions = await visit.get("editions")
    return visit.page(
        "publish.html",
        error,
        checklists=checklists,
        editions=editions,
        with_diplomas=[
            each for each in (None, *(each["number"] for each in editions)) if await _has_diplomas(visit, each)
        ],
        unanswered=[each for each in await visit.all("protests", state="upheld") if not each["rulings"]],
        rules=await visit.rules(),
    )


@router.get("/contests/{id}/publish")
async def publishing_page(visit: Visiting) -> Response:
    return await _publishing(visit)


@router.post("/contests/{id}/publish")
async def publish(visit: Posting) -> Response:
    edition = {
        "kind": visit["kind"],
        "protest_days": visit.number("protest_days"),
        "confirmed": visit.every("confirmed"),
        "reason": visit["reason"].strip() or None,
    }
    try:
        await visit.api("POST", "editions", json=edition, wait=30)
    except ApiError as error:
        return await _publishing(visit, error)
    return visit.go("publish", "published")
