"""The answer to a preview that ingest has set off."""

import asyncio
import time

from fastapi import APIRouter
from sqlmodel import col, select

from qsojudge_chassis.callers import ContestId
from qsojudge_chassis.problems import RETRY_SOON, ApiError
from qsojudge_chassis.runtime import Running
from qsojudge_domain.text import Text
from qsojudge_scoring.core.differences import Differences, differences
from qsojudge_scoring.core.results import Results
from qsojudge_scoring.tables import PreviewRun

router = APIRouter()

_SECONDS_TO_WAIT = 600
_TOO_SLOW = Text("The preview was not ready in time. See /healthz.", "Предпросмотр не был готов вовремя. См. /healthz.")


class Preview(Differences):
    revision: int


@router.get("/internal/contests/{id}/previews/{preview}")
async def await_preview(contest: ContestId, preview: str, runtime: Running) -> Preview:
    def compared() -> Preview | None:
        query = select(PreviewRun).where(
            PreviewRun.contest == contest, col(PreviewRun.id).in_([f"{preview}/after", f"{preview}/before"])
        )
        with runtime.database.read() as session:
            sides = session.exec(query.order_by(col(PreviewRun.id))).all()
        if len(sides) < 2:
            return None
        after, before = (Results.model_validate_json(side.results) for side in sides)
        return Preview(**dict(differences(before, after)), revision=sides[0].revision)

    started = time.monotonic()
    while (found := await asyncio.to_thread(compared)) is None:
        waited = time.monotonic() - started
        if waited > _SECONDS_TO_WAIT or not runtime.bus.connected:
            raise ApiError(503, "preview_not_ready", _TOO_SLOW, RETRY_SOON)
        await asyncio.sleep(min(0.05 + waited / 20, 1))
    return found
