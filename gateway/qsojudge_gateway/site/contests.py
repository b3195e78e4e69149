"""What everybody sees: the contests, their rules, the logs received, and results."""

from functools import cache
from typing import Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import RedirectResponse

from qsojudge_api.results import CountryFile
from qsojudge_chassis.problems import ApiError
from qsojudge_domain import places
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.text import Text
from qsojudge_gateway.site.plain_rules import in_plain_words
from qsojudge_gateway.site.plain_schedule import about, span, tours_in_words
from qsojudge_gateway.site.visits import Visiting, no_page, pages, unless_unavailable

router = pages()

_ROWS_IN_AN_OVERVIEW = 10


@router.get("/")
async def contests(visit: Visiting) -> Response:
    return visit.page("contests.html", contests=await visit.get("/v1/contests"))


@router.get("/contests/{id}")
async def contest(visit: Visiting) -> Response:
    rules = await visit.rules()
    editions = await unless_unavailable(visit.get("editions"))
    return visit.page(
        "contest.html",
        rules=rules,
        sections=in_plain_words(rules),
        about=about(rules),
        on_air=span(rules.start, rules.end),
        tours=tours_in_words(rules),
        edition=editions[-1] if editions else None,
    )


@router.get("/contests/{id}/logs")
async def logs(visit: Visiting) -> Response:
    wanted = as_call(visit["q"])
    return visit.page("logs.html", logs=[each for each in await visit.all("logs") if wanted in each["call"]])


@router.get("/contests/{id}/results")
async def results(visit: Visiting) -> Response:
    """Without a choice or a search, the top of every table; in print, all of it."""
    try:
        found = await visit.get("results", edition=visit.number("edition"), wait=2)
    except ApiError as error:
        if error.code != "not_published":
            raise
        return visit.page("no_results.html")
    editions, wanted = await visit.get("editions"), visit["q"].strip()
    table = (await visit.rules()).places.subjects
    countries = {each["call"]: each["country"] for each in found["entries"]}

    @cache
    def place(subject: str | None, country: str | None) -> str:
        return (places.subject_title(subject, table) if subject else places.country_title(country or ""))(
            visit.language
        )

    def shown(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        rows = [
            row
            | {
                "where": row["title"][visit.language]
                if row.get("title")
                else place(row["subject"], countries.get(row.get("call")))
            }
            for row in rows
        ]
        return [
            row
            for row in rows
            if wanted.casefold() in row["where"].casefold()
            or any(as_call(wanted) in each.get("call", "") for each in (row, *row.get("members", ())))
        ]

    unranked: dict[str, Any] = {
        "id": "-",
        "title": Text("Not ranked", "Вне зачёта"),
        "rows": [each for each in found["entries"] if each["status"] != "ranked"],
    }
    tables = [each for each in (*found["standings"], *found["teams"], unranked) if each["rows"]]
    return visit.page(
        "results.html",
        results=found,
        country_file=found.get("country_file") and CountryFile(**found["country_file"]),
        tables=tables,
        chosen=[
            (each, rows) for each in tables if visit["table"] in ("", each["id"]) and (rows := shown(each["rows"]))
        ],
        on_screen=None if wanted or visit["table"] else _ROWS_IN_AN_OVERVIEW,
        editions=editions,
        edition=found["edition"] and editions[found["edition"]["number"] - 1],
        recordings=[each for each in await unless_unavailable(visit.all("recordings")) or [] if each["published"]],
    )


@router.get("/contests/{rest:path}")
async def no_such_page(rest: str) -> Response:
    if rest.endswith("/") or not rest:
        return RedirectResponse(f"/contests/{quote(rest.rstrip('/'))}" if rest.strip("/") else "/")
    raise no_page()
