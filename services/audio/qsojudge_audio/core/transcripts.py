"""What was recognised. A new version of the log can use it again."""

from pydantic import BaseModel


class Transmission(BaseModel):
    start: float
    end: float
    channel: int
    text: str
    muted: bool = False
    """The receiver's noise is gone, as it is while the entrant sends."""


class KeyedTransmission(Transmission):
    signs: str
    """Its dots and dashes."""
    pitch: int
    wpm: int
    snr: int
    """In decibels, within a dot."""


class SpokenTransmission(Transmission):
    weighed: dict[str, float] = {}
    """For each call or exchange that it was verified against, how much better than decoys that explains the sound."""


class Transcript(BaseModel):
    recording: str
    """Its SHA-256."""
    model: str
    transmissions: list[SpokenTransmission] = []
    until: float = 0
    """How far into the recording it reaches."""
    complete: bool = False
