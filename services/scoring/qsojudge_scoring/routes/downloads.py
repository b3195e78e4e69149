"""The protocol, standings, diplomas and the archive, as files."""

import asyncio
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from sqlmodel import select

from qsojudge_chassis.callers import Caller, ContestId, EntryCall, Number
from qsojudge_chassis.downloads import download, serves
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.problems import ApiError, forbidden, not_found
from qsojudge_chassis.runtime import Running
from qsojudge_domain.callsigns import as_call, file_stem
from qsojudge_domain.text import Language, Text
from qsojudge_scoring.documents.diplomas import diplomas_pdf
from qsojudge_scoring.documents.protocol_pdf import protocol_pdf
from qsojudge_scoring.documents.protocol_xlsx import protocol_xlsx
from qsojudge_scoring.documents.standings_csv import standings_csv
from qsojudge_scoring.printing import printed
from qsojudge_scoring.published import ResultsView
from qsojudge_scoring.routes.parameters import Asking, EntryPart
from qsojudge_scoring.store.tables import EditionFiles

router = APIRouter(tags=["documents"])

_PDF = "application/pdf"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _nobody() -> ApiError:
    return ApiError(
        404, "no_such_diploma", Text("Nobody has earned a diploma yet.", "Дипломов пока никому не полагается.")
    )


_WITHDRAWN = Text("The organiser has withdrawn this archive.", "Организатор отозвал этот архив.")


async def _diplomas(
    shown: ResultsView, caller: Caller, names: bool, language: Language, only: str | None, part: str | None = None
) -> Response:
    try:
        pages = await asyncio.to_thread(printed, diplomas_pdf, shown, caller, names, language, only, part)
    except LookupError as error:
        raise (not_found("diploma", only) if only else _nobody()) from error
    return download(pages, _PDF, f"{shown.contest}-{file_stem(only) if only else 'diplomas'}.pdf")


@router.get("/v1/contests/{id}/protocol", **serves(_PDF, _XLSX))
async def download_protocol(
    asked: Asking,
    language: RequestLanguage,
    form: Annotated[Literal["pdf", "xlsx"], Query(alias="format")] = "pdf",
    names: Annotated[bool, Query(description="For judges: the copy for signing, with personal data.")] = False,
) -> Response:
    """Judges get a draft from the latest run, unless they name an edition."""
    if names and not asked.caller.judges:
        raise forbidden()
    shown = await asked.shown()
    printer, media_type = (protocol_pdf, _PDF) if form == "pdf" else (protocol_xlsx, _XLSX)
    content = await asyncio.to_thread(printed, printer, shown, asked.caller, names, language)
    which = f"{shown.edition.number if shown.edition else 'draft'}{'-to-sign' * names}"
    return download(content, media_type, f"{shown.contest}-protocol-{which}.{form}")


@router.get("/v1/contests/{id}/standings.csv", **serves("text/csv"))
async def download_standings(asked: Asking, language: RequestLanguage) -> Response:
    """With semicolons and a byte-order mark, as Russian Excel expects."""
    shown = await asked.shown()
    outcome = await asyncio.to_thread(shown.outcome)
    content = await asyncio.to_thread(standings_csv, outcome.results, language, outcome.contest.rules.places.subjects)
    return download(content, "text/csv", f"{shown.contest}-standings.csv")


@router.get("/v1/contests/{id}/diplomas", **serves(_PDF))
async def download_diplomas(
    asked: Asking,
    language: RequestLanguage,
    team: Annotated[str, Query(max_length=40, description="Only this subject's team.")] = "",
) -> Response:
    """All diplomas and certificates, a page each, with names."""
    return await _diplomas(await asked.shown(), asked.caller, True, language, as_call(team) or None)


@router.get("/v1/contests/{id}/entries/{call}/diploma", **serves(_PDF))
async def download_diploma(call: EntryCall, part: EntryPart, asked: Asking, language: RequestLanguage) -> Response:
    """One entry's diplomas or certificate. Only judges and the entrant get it with names."""
    shown, outcome = await asked.with_entry(call, part)
    return await _diplomas(
        shown, asked.caller, asked.caller.speaks_for(call), language, call, outcome.entry(call, part)[0].part
    )


@router.get("/v1/contests/{id}/editions/{number}/archive", **serves("application/zip"))
def download_archive(contest: ContestId, number: Number, runtime: Running) -> Response:
    """Rules, logs, rulings and results without personal data. `qsojudge verify` judges it again."""
    with runtime.database.read() as session:
        archive = session.exec(select(EditionFiles.archive).filter_by(contest=contest, number=number)).first()
    if archive is None:
        raise not_found("edition", number)
    if not archive:
        raise ApiError(410, "archive_withdrawn", _WITHDRAWN)
    return download(archive, "application/zip", f"{contest}-edition-{number}.zip")
