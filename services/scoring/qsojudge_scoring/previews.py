"""The answer to a preview that ingest has set off."""

import asyncio

from sqlmodel import col, delete, select

from qsojudge_api.results import Results
from qsojudge_api.rulings import Preview
from qsojudge_chassis.problems import RETRY_SOON, ApiError
from qsojudge_chassis.runtime import Runtime, until
from qsojudge_domain.text import Text
from qsojudge_scoring.core.differences import differences
from qsojudge_scoring.store.tables import PreviewRun

_SECONDS_TO_WAIT = 600


_TOO_SLOW = Text("The preview was not ready in time. See /healthz.", "Предпросмотр не был готов вовремя. См. /healthz.")


async def finished_preview(runtime: Runtime, contest: str, preview: str) -> Preview:
    sides = select(PreviewRun).where(
        PreviewRun.contest == contest, col(PreviewRun.id).in_([f"{preview}/after", f"{preview}/before"])
    )

    def found() -> list[PreviewRun]:
        with runtime.database.read() as session:
            return list(session.exec(sides.order_by(col(PreviewRun.id))))

    def compared() -> Preview:
        if len(runs := found()) < 2:
            raise ApiError(503, "preview_not_ready", _TOO_SLOW, RETRY_SOON)
        with runtime.database.write() as session:
            session.exec(delete(PreviewRun).where(col(PreviewRun.id).in_([run.id for run in runs])))
        after, before = (Results.model_validate_json(run.results) for run in runs)
        return Preview(**dict(differences(before, after)), revision=runs[0].revision)

    await until(lambda: len(found()) == 2 or not runtime.bus.connected, _SECONDS_TO_WAIT)
    return await asyncio.to_thread(compared)
