"""What several routes take."""

from typing import Annotated

from fastapi import Depends, Query

from qsojudge_chassis.callers import ContestId, WhoCalls
from qsojudge_chassis.runtime import Running
from qsojudge_domain.bands import parse_band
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


def _part(
    part: Annotated[
        str | None,
        Query(max_length=20, description="Where a call has an entry for each band: that band. By default the lowest."),
    ] = None,
) -> str | None:
    return part and (parse_band(part) or part)


EntryPart = Annotated[str | None, Depends(_part)]
