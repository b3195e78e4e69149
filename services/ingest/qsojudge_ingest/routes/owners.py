"""Whose each entry is."""

from fastapi import APIRouter

from qsojudge_api.logs import EntryOwnership
from qsojudge_chassis.callers import ContestId, EntryCall, Ownership, WhoCalls
from qsojudge_chassis.problems import not_found
from qsojudge_chassis.runtime import Running
from qsojudge_ingest.store.contests import contest_row, contest_to_change
from qsojudge_ingest.store.entries import entry_of_owner, new_owner
from qsojudge_ingest.store.files import submissions_of
from qsojudge_ingest.store.renaming import renaming_of
from qsojudge_ingest.store.tables import EntryRow

router = APIRouter(tags=["logs"])

_OF_RELEASE_0_1 = "0.1/"


@router.get("/v1/contests/{id}/entries/{call}/ownership")
def get_ownership(contest: ContestId, call: EntryCall, runtime: Running) -> EntryOwnership:
    """Which files the entry has, and whether a judge has vouched for whoever holds its token."""
    with runtime.database.read() as session:
        entry = session.get(EntryRow, (contest_row(session, contest).id, renaming_of(session, contest).filed(call)[0]))
        if entry is None:
            raise not_found("entry", call)
        files = [each.id or 0 for each in submissions_of(session, contest, entry.call, "current")]
        return EntryOwnership(call=call, vouched_by=entry.vouched_by, files=files)


@router.get("/internal/contests/{id}/owned", include_in_schema=False)
def entry_owned_by(contest: ContestId, owner: str, runtime: Running) -> Ownership:
    with runtime.database.read() as session:
        if entry := entry_of_owner(session, contest, owner):
            return Ownership(call=renaming_of(session, contest).judged(entry.call), owner=owner)
        call = owner.removeprefix(_OF_RELEASE_0_1)  # its tokens could be given for a call that had no entry
        if call != owner and session.get(EntryRow, (contest, call)) is None:
            return Ownership(call=call, owner=owner)
    raise not_found("entry", owner)


@router.post("/internal/contests/{id}/entries/{call}/owner", include_in_schema=False)
def owner_for_a_token(contest: ContestId, call: EntryCall, runtime: Running, caller: WhoCalls) -> Ownership:
    """A judge gives out a token. Where no log is judged, that reserves the entry, and shuts out whoever held it."""
    with runtime.database.write() as session:
        contest_to_change(runtime, session, contest)
        call = renaming_of(session, contest).filed(call)[0]
        entry = session.get(EntryRow, (contest, call)) or EntryRow(contest=contest, call=call, owner="")
        if not entry.vouched_by and not submissions_of(session, contest, call, "current"):
            entry.owner, entry.vouched_by = new_owner(), caller.name
            session.add(entry)
        return Ownership(call=call, owner=entry.owner)
