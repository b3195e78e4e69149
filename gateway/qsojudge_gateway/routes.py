"""Every route of the services that the world may reach, and who may call it. What is not here is not served."""

from dataclasses import dataclass

from qsojudge_chassis.callers import Role
from qsojudge_chassis.settings import ServiceName

ORGANISER: frozenset[Role] = frozenset({"organiser"})
JUDGES: frozenset[Role] = ORGANISER | {"judge"}
JUDGES_AND_DASHBOARD: frozenset[Role] = JUDGES | {"dashboard"}
JUDGES_AND_ENTRANT: frozenset[Role] = JUDGES | {"entrant"}
"""The service then lets an entrant at their own entry only."""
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
    Route("POST", f"{CONTEST}/logs/validate", "ingest", ANYONE, max_body=10 * MB),
    Route("POST", f"{CONTEST}/logs/batch", "ingest", JUDGES, max_body=200 * MB),
    Route("GET", f"{CONTEST}/logs", "ingest", ANYONE),
    Route("GET", f"{CONTEST}/submissions", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/submissions/{{number}}/file", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{CONTEST}/submissions/{{number}}/settle", "ingest", JUDGES),
    Route("GET", f"{CONTEST}/entries/{{call}}/log", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{CONTEST}/entries/{{call}}/screenshots", "ingest", JUDGES_AND_ENTRANT, max_body=10 * MB),
    Route("GET", f"{CONTEST}/screenshots", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/screenshots/{{number}}", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/runs", "crosscheck", ORGANISER),
    Route("GET", f"{CONTEST}/results", "scoring", ORGANISER),
    Route("GET", f"{CONTEST}/entries/{{call}}/report", "scoring", ORGANISER),
    Route("GET", f"{CONTEST}/entries/{{call}}", "scoring", ORGANISER),
)
