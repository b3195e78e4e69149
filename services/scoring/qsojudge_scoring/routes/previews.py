"""The answer to a preview that ingest has set off."""

from fastapi import APIRouter

from qsojudge_api.rulings import Preview
from qsojudge_chassis.callers import ContestId
from qsojudge_chassis.runtime import Running
from qsojudge_scoring.previews import finished_preview

router = APIRouter()


@router.get("/internal/contests/{id}/previews/{preview}")
async def await_preview(contest: ContestId, preview: str, runtime: Running) -> Preview:
    return await finished_preview(runtime, contest, preview)
