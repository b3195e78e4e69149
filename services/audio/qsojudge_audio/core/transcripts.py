"""What was recognised. It does not depend on the log, so a new version of the log can use it again."""

from pydantic import BaseModel


class Transmission(BaseModel):
    start: float
    end: float
    channel: int
    text: str


class Transcript(BaseModel):
    recording: str
    """Its SHA-256."""
    model: str
    transmissions: list[Transmission] = []
    until: float = 0
    """How far into the recording it reaches."""
    complete: bool = False
