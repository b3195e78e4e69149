"""What everybody sees: the contests, their rules, the logs received, and results."""

from urllib.parse import quote

from fastapi import Response
from fastapi.responses import RedirectResponse

from qsojudge_api.results import CountryFile
from qsojudge_chassis.problems import ApiError
from qsojudge_gateway.site.plain_rules import in_plain_words
from qsojudge_gateway.site.plain_schedule import about, span, tours_in_words
from qsojudge_gateway.site.visits import Visiting, no_page, pages, unless_unavailable

router = pages()

_ROWS_IN_AN_OVERVIEW, _ROWS_ON_A_PAGE, _MOST_PRINTED = 10, 100, 1000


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
    asked = {"search": visit["q"][:40], "offset": visit.number("offset"), "limit": _ROWS_ON_A_PAGE}
    return visit.page("logs.html", logs=await visit.get("logs", **asked))


@router.get("/contests/{id}/results")
async def results(visit: Visiting) -> Response:
    """Without a choice or a search, the top of every table; in print, all of it, unless the contest is very large."""
    overview, limit = not (visit["q"].strip() or visit["table"]), _ROWS_ON_A_PAGE
    if overview:
        limit = _MOST_PRINTED if visit.contest["entries"] <= _MOST_PRINTED else _ROWS_IN_AN_OVERVIEW
    asked = {"table": visit["table"][:400], "search": visit["q"][:100], "offset": visit.number("offset")}
    try:
        found = await visit.get("standings", **asked, limit=limit, edition=visit.number("edition"), wait=2)
    except ApiError as error:
        if error.code != "not_published":
            raise
        return visit.page("no_results.html")
    editions = await visit.get("editions")
    return visit.page(
        "results.html",
        results=found,
        country_file=found["country_file"] and CountryFile(**found["country_file"]),
        on_screen=_ROWS_IN_AN_OVERVIEW if overview else None,
        editions=editions,
        edition=found["edition"] and editions[found["edition"]["number"] - 1],
        recordings=[each for each in await unless_unavailable(visit.all("recordings")) or [] if each["published"]],
    )


@router.get("/contests/{rest:path}")
async def no_such_page(rest: str) -> Response:
    if rest.endswith("/") or not rest:
        return RedirectResponse(f"/contests/{quote(rest.rstrip('/'))}" if rest.strip("/") else "/")
    raise no_page()
