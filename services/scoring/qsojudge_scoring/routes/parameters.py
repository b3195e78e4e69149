"""What several routes take."""

from typing import Annotated

from fastapi import Depends, Query

from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.runtime import Running
from qsojudge_scoring.published import ResultsQuery

Wait = Annotated[
    float, Query(ge=0, le=3600, description="Hold the answer for up to this many seconds, until it is current.")
]


async def _asked(
    contest: ContestId,
    runtime: Running,
    caller: WhoCalls,
    wait: Wait = 0,
    edition: Annotated[int | None, Query(ge=1, le=10**9, description="A published edition's number.")] = None,
) -> ResultsQuery:
    return ResultsQuery(runtime, contest, caller, wait, edition)


Asking = Annotated[ResultsQuery, Depends(_asked)]
