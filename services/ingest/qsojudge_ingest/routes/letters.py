"""Letters: the judges' list of them, and what the gateway hands over and asks."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import AwareDatetime
from sqlmodel import col, select

from qsojudge_api.mail import Letter
from qsojudge_api.pages import Page
from qsojudge_chassis.callers import ContestId, Number
from qsojudge_chassis.languages import RequestLanguage
from qsojudge_chassis.mail import Contact, TakenLetter, Unread
from qsojudge_chassis.paging import CallFilter, Paging
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running
from qsojudge_ingest.mail.contacts import contacts_of_entries, contacts_of_files
from qsojudge_ingest.mail.entering import take_letter
from qsojudge_ingest.mail.letters import described, for_the_reply
from qsojudge_ingest.mail.reading import tokens_in
from qsojudge_ingest.store.contests import contest_row
from qsojudge_ingest.store.tables import LetterRow

router = APIRouter(tags=["mail"])

_READERS = ThreadPoolExecutor(3)  # of their own, as for uploads


@router.get("/v1/contests/{id}/mail/letters")
def list_letters(contest: ContestId, runtime: Running, paging: Paging, language: RequestLanguage) -> Page[Letter]:
    """The letters that were taken from the mailbox, the latest first, with what became of each file."""
    query = select(LetterRow).filter_by(contest=contest, done=True).order_by(col(LetterRow.id).desc())
    with runtime.database.read() as session:
        contest_row(session, contest)
        return paging.of_query(session, query, lambda row: described(session, row, language))


@router.post("/internal/quoted-tokens", include_in_schema=False)
async def find_quoted_tokens(request: Request) -> list[str]:
    return await asyncio.get_running_loop().run_in_executor(_READERS, tokens_in, await request.body())


@router.post("/internal/contests/{id}/letters", include_in_schema=False)
async def enter_letter(
    contest: ContestId,
    request: Request,
    runtime: Running,
    received_at: AwareDatetime,
    owner: Annotated[list[str] | None, Query()] = None,
    unread: Unread | None = None,
) -> TakenLetter:
    """`owner` names those whose tokens the letter quotes."""
    take = partial(take_letter, runtime, contest, await request.body(), received_at, owner or [], unread)
    number = await asyncio.get_running_loop().run_in_executor(_READERS, take)
    return await asyncio.to_thread(get_letter, contest, number, runtime)


@router.get("/internal/contests/{id}/letters/{number}", include_in_schema=False)
def get_letter(contest: ContestId, number: Number, runtime: Running) -> TakenLetter:
    with runtime.database.read() as session:
        row = session.get(LetterRow, number)
        if row is None or row.contest != contest:
            raise not_found("letter", number)
        return for_the_reply(session, row)


@router.get("/internal/contests/{id}/contacts", include_in_schema=False)
def list_contacts(
    contest: ContestId, runtime: Running, call: CallFilter, submission: int | None = None
) -> list[Contact]:
    """Of every entry, of one, or of one file."""
    with runtime.database.read() as session:
        if submission:
            return contacts_of_files(session, contest, [submission])
        return contacts_of_entries(session, contest, call)
