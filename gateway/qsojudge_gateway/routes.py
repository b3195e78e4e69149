"""Every route of the services that the world may reach, and who may call it. What is not here is not served."""

from dataclasses import dataclass

from qsojudge_chassis.callers import Role
from qsojudge_chassis.settings import ServiceName

ORGANISER: frozenset[Role] = frozenset({"organiser"})
ANYONE: frozenset[Role] = ORGANISER | {"judge", "dashboard", "entrant", "public"}

MB = 1_000_000
CONTEST = "/v1/contests/{id}"


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    service: ServiceName
    roles: frozenset[Role]
    max_body: int = 1 * MB
    gives_entry_token: bool = False


ROUTES = (
    Route("POST", "/v1/contests", "ingest", ORGANISER, max_body=3 * MB),
    Route("GET", "/v1/contests", "ingest", ORGANISER),
    Route("GET", CONTEST, "ingest", ORGANISER),
    Route("POST", f"{CONTEST}/rejudge", "ingest", ORGANISER),
    Route("POST", f"{CONTEST}/logs", "ingest", ANYONE, max_body=10 * MB, gives_entry_token=True),
    Route("GET", f"{CONTEST}/runs", "crosscheck", ORGANISER),
    Route("GET", f"{CONTEST}/results", "scoring", ORGANISER),
    Route("GET", f"{CONTEST}/entries/{{call}}/report", "scoring", ORGANISER),
    Route("GET", f"{CONTEST}/entries/{{call}}", "scoring", ORGANISER),
)
