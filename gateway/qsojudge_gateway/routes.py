"""Every route of the services that the world may reach, and who may call it. What is not here is not served."""

from dataclasses import dataclass

from qsojudge_api.tokens import Role
from qsojudge_chassis.settings import ServiceName

ORGANISER: frozenset[Role] = frozenset({"organiser"})
JUDGES: frozenset[Role] = ORGANISER | {"judge"}
JUDGES_AND_DASHBOARD: frozenset[Role] = JUDGES | {"dashboard"}
JUDGES_AND_ENTRANT: frozenset[Role] = JUDGES | {"entrant"}
"""The service then lets an entrant at their own entry only."""
ANYONE: frozenset[Role] = ORGANISER | {"judge", "dashboard", "entrant", "public"}

MB = 1_000_000
CONTEST = "/v1/contests/{id}"
ENTRY = CONTEST + "/entries/{call}"
RECORDING = CONTEST + "/recordings/{number}"


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    service: ServiceName
    roles: frozenset[Role]
    max_body: int | None = 1 * MB
    """None for a recording, whose limit is in the contest's rules."""
    gives_entry_token: bool = False
    publishes: bool = False
    kept_briefly: bool = False
    """For the public, unless it asks to wait."""
    answered_by: tuple[ServiceName, str] | None = None
    """The service only sets the work off; the answer is then fetched from this route of another."""
    takes_effect_in: tuple[ServiceName, str] | None = None
    """The answer is held until this route of another service says that the change has reached it."""


ROUTES = (
    Route("POST", "/v1/contests", "ingest", ORGANISER, max_body=3 * MB),
    Route("GET", "/v1/contests", "ingest", ANYONE),
    Route("GET", CONTEST, "ingest", ANYONE),
    Route("PATCH", CONTEST, "ingest", ORGANISER),
    Route("GET", f"{CONTEST}/rules", "ingest", ANYONE),
    Route("PUT", f"{CONTEST}/rules", "ingest", ORGANISER, max_body=3 * MB),
    Route("POST", f"{CONTEST}/rejudge", "ingest", JUDGES),
    # Logs
    Route("POST", f"{CONTEST}/logs", "ingest", ANYONE, max_body=10 * MB, gives_entry_token=True),
    Route("POST", f"{CONTEST}/logs/validate", "ingest", ANYONE, max_body=10 * MB),
    Route("POST", f"{CONTEST}/logs/batch", "ingest", JUDGES, max_body=200 * MB),
    Route("GET", f"{CONTEST}/logs", "ingest", ANYONE),
    Route("GET", f"{CONTEST}/submissions", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/submissions/{{number}}/file", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{CONTEST}/submissions/{{number}}/settle", "ingest", JUDGES, gives_entry_token=True),
    Route("GET", f"{ENTRY}/log", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{ENTRY}/screenshots", "ingest", JUDGES_AND_ENTRANT, max_body=10 * MB),
    Route("GET", f"{CONTEST}/screenshots", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/screenshots/{{number}}", "ingest", JUDGES_AND_ENTRANT),
    # The committee's work
    Route("POST", f"{CONTEST}/rulings", "ingest", JUDGES),
    Route("GET", f"{CONTEST}/rulings", "ingest", JUDGES),
    Route("POST", f"{CONTEST}/rulings/{{number}}/withdraw", "ingest", JUDGES),
    Route(
        "POST",
        f"{CONTEST}/preview",
        "ingest",
        JUDGES,
        3 * MB,
        answered_by=("scoring", "/internal/contests/{id}/previews/{preview}"),
    ),
    Route("GET", f"{CONTEST}/runs", "crosscheck", JUDGES),
    Route("GET", f"{CONTEST}/missing-logs", "crosscheck", JUDGES),
    Route("GET", f"{CONTEST}/statistics", "crosscheck", JUDGES_AND_DASHBOARD),
    Route("GET", f"{CONTEST}/flags", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/flags/{{flag}}/close", "scoring", JUDGES),
    Route("GET", f"{CONTEST}/blockers", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/editions", "scoring", JUDGES, publishes=True),
    Route("POST", f"{CONTEST}/protests", "scoring", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/protests", "scoring", JUDGES_AND_ENTRANT),
    Route("POST", f"{CONTEST}/protests/{{number}}/decide", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/protests/{{number}}/withdraw", "scoring", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/diplomas", "scoring", JUDGES),
    # Recordings
    Route("POST", f"{ENTRY}/recordings", "audio", JUDGES_AND_ENTRANT, max_body=None),
    Route("GET", f"{CONTEST}/recordings", "audio", ANYONE),
    Route("GET", f"{RECORDING}/file", "audio", ANYONE),
    Route("GET", RECORDING, "audio", JUDGES),
    Route("PATCH", RECORDING, "audio", JUDGES),
    Route("GET", f"{RECORDING}/queue", "audio", JUDGES),
    Route("GET", f"{RECORDING}/waveform", "audio", JUDGES),
    Route("GET", f"{RECORDING}/clip", "audio", JUDGES),
    Route("POST", f"{RECORDING}/align", "audio", JUDGES),
    Route("POST", f"{RECORDING}/analyse", "audio", JUDGES),
    Route(
        "POST", f"{ENTRY}/marks", "audio", JUDGES, takes_effect_in=("ingest", "/internal/contests/{contest}/marks/{id}")
    ),
    Route("GET", f"{ENTRY}/marks", "audio", JUDGES),
    # Results. Which ones each role is shown, scoring decides.
    Route("GET", f"{CONTEST}/results", "scoring", ANYONE, kept_briefly=True),
    Route("GET", f"{CONTEST}/editions", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/editions/{{number}}/archive", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/protocol", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/standings.csv", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/entries", "scoring", ANYONE),
    Route("GET", f"{ENTRY}/report", "scoring", ANYONE),
    Route("GET", f"{ENTRY}/diploma", "scoring", ANYONE),
    Route("GET", ENTRY, "scoring", ANYONE),
)
