"""What is asked of an entrant's recording, and how much of each fault the judges may find in it."""

from typing import Annotated, Self, get_args

from pydantic import Field, model_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, Percent
from qsojudge_domain.sounds import AudioFormat, Fault


class Threshold(Cited):
    """Give either `percent` or `count`. More than that raises a flag."""

    percent: Percent | None = None
    """Of the claimed QSOs."""
    count: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    """A number of QSOs."""

    @model_validator(mode="after")
    def _one_unit(self) -> Self:
        if (self.percent is None) == (self.count is None):
            raise Invalid("give either percent or count", "укажите либо percent, либо count")
        return self

    def tolerated(self, claimed_qsos: int) -> int:
        return self.count or claimed_qsos * (self.percent or 0) // 100


class Recordings(Cited):
    formats: Annotated[tuple[AudioFormat, ...], Field(min_length=1)] = get_args(AudioFormat)
    """The formats that are taken."""
    megabytes: Annotated[int, Field(ge=1, le=2000)] = 250
    """The largest file, in millions of bytes."""
    named_after_call: bool = False
    """The file's name must be the call."""
    channel_for_each_radio: bool = False
    """A station with two radios must record in stereo."""
    call_characters: Annotated[int, Field(ge=1, le=10)] | None = None
    """On a search QSO, so many characters of the other call must be heard before the entrant's own."""
    thresholds: dict[Fault, Threshold] = {}
    """For QSOs that the judges mark `absent`, `call_not_heard`, `two_signals` or `second_operator`."""
