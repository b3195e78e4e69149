"""Every route of the services that the world may reach, and who may call it. What is not here is not served."""

from dataclasses import dataclass

from qsojudge_api.tokens import Role
from qsojudge_chassis.settings import ServiceName
from qsojudge_gateway.follow_ups import (
    PREVIEW,
    FollowUp,
    announce_edition,
    await_mark,
    fetch_preview,
    finish_erasure,
    give_entry_token,
)

ORGANISER: frozenset[Role] = frozenset({"organiser"})
JUDGES: frozenset[Role] = ORGANISER | {"judge"}
JUDGES_AND_DASHBOARD: frozenset[Role] = JUDGES | {"dashboard"}
JUDGES_AND_ENTRANT: frozenset[Role] = JUDGES | {"entrant"}
"""The service then lets an entrant at their own entry only."""
ANYONE: frozenset[Role] = ORGANISER | {"judge", "dashboard", "entrant", "public"}

MB = 1_000_000
LARGEST_BATCH = 200 * MB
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
    cached: bool = False
    """For the public, unless it asks to wait."""
    ignores_token: bool = False
    """What is the same for everybody is served whatever token comes with the request, a dead one too."""
    then: FollowUp | None = None
    answers_as: tuple[ServiceName, str] | None = None
    """For the OpenAPI document: the route whose answer `then` passes on."""


ROUTES = (
    Route("POST", "/v1/contests", "ingest", ORGANISER, max_body=3 * MB),
    Route("GET", "/v1/contests", "ingest", ANYONE),
    Route("GET", CONTEST, "ingest", ANYONE),
    Route("PATCH", CONTEST, "ingest", ORGANISER),
    Route("DELETE", CONTEST, "ingest", ORGANISER, then=finish_erasure),
    Route("POST", f"{CONTEST}/erasures", "ingest", ORGANISER, then=finish_erasure),
    Route("GET", f"{CONTEST}/rules", "ingest", ANYONE),
    Route("PUT", f"{CONTEST}/rules", "ingest", ORGANISER, max_body=3 * MB),
    Route("POST", f"{CONTEST}/rejudge", "ingest", JUDGES),
    # Logs
    Route("POST", f"{CONTEST}/logs", "ingest", ANYONE, max_body=10 * MB, then=give_entry_token),
    Route("POST", f"{CONTEST}/logs/validate", "ingest", ANYONE, max_body=10 * MB),
    Route("POST", f"{CONTEST}/logs/batch", "ingest", JUDGES, max_body=LARGEST_BATCH),
    Route("GET", f"{CONTEST}/logs", "ingest", ANYONE),
    Route("GET", f"{CONTEST}/submissions", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/submissions/{{number}}/file", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{CONTEST}/submissions/{{number}}/settle", "ingest", JUDGES, then=give_entry_token),
    Route("GET", f"{ENTRY}/ownership", "ingest", JUDGES),
    Route("GET", f"{ENTRY}/log", "ingest", JUDGES_AND_ENTRANT),
    Route("POST", f"{ENTRY}/screenshots", "ingest", JUDGES_AND_ENTRANT, max_body=10 * MB),
    Route("GET", f"{CONTEST}/screenshots", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/screenshots/{{number}}", "ingest", JUDGES_AND_ENTRANT),
    Route("GET", f"{CONTEST}/mail/letters", "ingest", JUDGES),
    # The committee's work
    Route("POST", f"{CONTEST}/rulings", "ingest", JUDGES),
    Route("POST", f"{CONTEST}/rulings/lines", "ingest", JUDGES),
    Route("GET", f"{CONTEST}/rulings", "ingest", JUDGES),
    Route("POST", f"{CONTEST}/rulings/{{number}}/withdraw", "ingest", JUDGES),
    Route("POST", f"{CONTEST}/preview", "ingest", JUDGES, 3 * MB, then=fetch_preview, answers_as=("scoring", PREVIEW)),
    Route("GET", f"{CONTEST}/runs", "crosscheck", JUDGES),
    Route("GET", f"{CONTEST}/missing-logs", "crosscheck", JUDGES),
    Route("GET", f"{CONTEST}/statistics", "crosscheck", JUDGES_AND_DASHBOARD),
    Route("GET", f"{CONTEST}/flags", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/flags/{{flag}}/close", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/flags/close", "scoring", JUDGES),
    Route("GET", f"{CONTEST}/qsos", "scoring", JUDGES),
    Route("GET", f"{CONTEST}/blockers", "scoring", JUDGES),
    Route("GET", f"{CONTEST}/departures", "scoring", JUDGES),
    Route("POST", f"{CONTEST}/editions", "scoring", JUDGES, then=announce_edition),
    Route("GET", f"{CONTEST}/publishing", "scoring", JUDGES),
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
    Route("GET", f"{RECORDING}/spectrogram", "audio", JUDGES),
    Route("GET", f"{RECORDING}/clip", "audio", JUDGES),
    Route("POST", f"{RECORDING}/align", "audio", JUDGES),
    Route("POST", f"{RECORDING}/analyse", "audio", JUDGES),
    Route("POST", f"{ENTRY}/marks", "audio", JUDGES, then=await_mark),
    Route("GET", f"{ENTRY}/marks", "audio", JUDGES),
    # Results. Which ones each role is shown, scoring decides.
    Route("GET", f"{CONTEST}/results", "scoring", ANYONE, cached=True),
    Route("GET", f"{CONTEST}/standings", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/editions", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/editions/{{number}}/archive", "scoring", ANYONE, ignores_token=True),
    Route("POST", f"{CONTEST}/editions/{{number}}/archive/withdraw", "scoring", ORGANISER),
    Route("GET", f"{CONTEST}/protocol", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/standings.csv", "scoring", ANYONE),
    Route("GET", f"{CONTEST}/entries", "scoring", ANYONE),
    Route("GET", f"{ENTRY}/report", "scoring", ANYONE),
    Route("GET", f"{ENTRY}/diploma", "scoring", ANYONE),
    Route("GET", ENTRY, "scoring", ANYONE),
)
