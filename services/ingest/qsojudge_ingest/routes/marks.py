"""Whether a judge's mark on a recording has arrived."""

from fastapi import APIRouter

from qsojudge_chassis.callers import ContestId, Number
from qsojudge_chassis.runtime import Running, until
from qsojudge_ingest.store.tables import MarkRow

router = APIRouter(include_in_schema=False)


_SECONDS_TO_WAIT = 5


@router.get("/internal/contests/{id}/marks/{number}")
async def await_mark(contest: ContestId, number: Number, runtime: Running) -> bool:
    """Lets the gateway answer a mark only when `?wait=` on the results would cover it."""

    def has_come() -> bool:
        with runtime.database.read() as session:
            return session.get(MarkRow, (contest, number)) is not None

    return await until(has_come, _SECONDS_TO_WAIT if runtime.bus.connected else 0)
