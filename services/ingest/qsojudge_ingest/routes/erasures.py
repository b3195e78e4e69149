"""Deleting a contest, and erasing a person's data."""

from fastapi import APIRouter

from qsojudge_api.erasures import Erased, NewErasure
from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.runtime import Running
from qsojudge_domain.erasure import Erasure
from qsojudge_ingest import erasing
from qsojudge_ingest.store.tables import PendingErasure

router = APIRouter(tags=["privacy"])


@router.delete("/v1/contests/{id}", status_code=204)
def delete_contest(contest: ContestId, runtime: Running) -> None:
    """Delete the contest with its logs, results, archives, recordings, tokens and audit trail. It cannot be undone."""
    erasing.delete_contest(runtime, contest)


@router.post("/v1/contests/{id}/erasures")
def erase_personal_data(contest: ContestId, asked: NewErasure, runtime: Running, caller: WhoCalls) -> Erased:
    """Erase a person's data from files, results, documents, recordings and the audit trail. No score changes."""
    return erasing.erase_person(runtime, contest, asked, caller)


@router.get("/internal/pending-erasures", include_in_schema=False)
def list_pending(runtime: Running) -> list[Erasure]:
    with runtime.database.read() as session:
        return list(erasing.pending_erasures(session).values())


@router.delete("/internal/pending-erasures/{id}/{revision}", include_in_schema=False)
def finish(contest: ContestId, revision: int, runtime: Running) -> None:
    with runtime.database.write() as session:
        for number, erasure in erasing.pending_erasures(session).items():
            if (erasure.contest, erasure.revision) == (contest, revision):
                session.delete(session.get_one(PendingErasure, number))
    runtime.database.compact()
