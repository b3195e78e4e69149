"""Who is calling, as the gateway tells the services."""

from datetime import datetime
from typing import Annotated

from fastapi import Depends, Path, Request
from pydantic import BaseModel

from qsojudge_api.tokens import Role
from qsojudge_chassis.problems import unavailable
from qsojudge_domain.callsigns import as_call
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.rules.recordings import Recordings

SECRET_HEADER = "x-qsojudge-secret"
CALLER_HEADER = "x-qsojudge-caller"
GRANT_HEADER = "x-qsojudge-grant"


class ContestState(BaseModel):
    """What ingest knows of a contest at the time of a request, for the routes of other services that need it."""

    revision: int
    results_revision: int
    """The latest revision that may have changed a result; a screenshot, for one, cannot."""
    taking_logs: bool
    unsettled_files: int
    panel: list[PanelMember]
    recordings: Recordings
    recording_due: datetime | None


class Caller(BaseModel):
    role: Role = "public"
    name: str = "public"
    call: str | None = None
    """An entrant's own call."""
    owner: str | None = None
    """For an entrant: whom the token stands for. Ingest knows which entry is theirs."""
    token: int | None = None
    contest: ContestState | None = None
    """None where the route does not need it, or ingest is down."""

    @property
    def judges(self) -> bool:
        return self.role in ("organiser", "judge")

    @property
    def state(self) -> ContestState:
        """For a route that cannot do without it."""
        if self.contest is None:
            raise unavailable("ingest")
        return self.contest

    @property
    def logs_are_in(self) -> bool:
        """Until then only judges see verdicts, or logs could be corrected from each other."""
        return self.contest is not None and not self.contest.taking_logs

    def speaks_for(self, call: str) -> bool:
        return self.judges or self.call == call


class Grant(BaseModel):
    """Ingest's word to the gateway, in `GRANT_HEADER`, that the sender of a file is the entry's owner."""

    call: str
    owner: str
    submission: int
    repeated: bool = False
    """The request came before, with the same `Idempotency-Key`."""


class Ownership(BaseModel):
    call: str
    owner: str


async def _caller(request: Request) -> Caller:
    return Caller.model_validate_json(request.headers.get(CALLER_HEADER, "{}"))


async def _call(
    call: Annotated[
        str, Path(description="With `_` in place of a slash: `UA9AAA_P`.", max_length=40, examples=["UA9AAA"])
    ],
) -> str:
    return as_call(call)


WhoCalls = Annotated[Caller, Depends(_caller)]
EntryCall = Annotated[str, Depends(_call)]
ContestId = Annotated[str, Path(alias="id", pattern=r"^[a-z0-9][a-z0-9-]{0,62}$", examples=["ural-2026"])]
Number = Annotated[int, Path(ge=1, le=2**31 - 1)]
