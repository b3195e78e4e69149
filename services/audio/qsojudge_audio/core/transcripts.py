"""What was recognised. It does not depend on the log, so a new version of the log can use it again."""

from pydantic import BaseModel


class Transmission(BaseModel):
    start: float
    end: float
    channel: int
    text: str


class KeyedTransmission(Transmission):
    signs: str
    """Its dots and dashes."""
    pitch: int
    wpm: int
    snr: int
    """In decibels, within a dot."""
    muted: bool
    """The receiver's noise is gone, as it is while the entrant sends."""


class Transcript(BaseModel):
    recording: str
    """Its SHA-256."""
    model: str
    transmissions: list[Transmission] = []
    until: float = 0
    """How far into the recording it reaches."""
    complete: bool = False
