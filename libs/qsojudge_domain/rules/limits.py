"""Limits on how a station may operate. A QSO that breaks one is lost with no penalty, and still confirms the partner."""

from typing import Annotated, Literal

from pydantic import Field

from qsojudge_domain.rules.base import Cited, Minutes, Per, Section
from qsojudge_domain.rules.conditions import Selector


class BandChanges(Cited):
    """A change falls at the first QSO on the new band."""

    kind: Literal["band_changes"] = "band_changes"
    most: Annotated[int, Field(ge=0, le=100_000)]
    """The QSO that makes one change more, and all later ones until the count begins anew, get `band_change_limit`."""
    per: Per = ()
    """The count begins anew for each combination of these, such as `hour` and `transmitter`. A limit for each transmitter is
    not applied to a log that names none, which gets a flag."""
    when: Selector = Selector()
    """The entries to which the limit applies."""


class BandStay(Cited):
    """The ten-minute rule."""

    kind: Literal["band_stay"]
    least: Annotated[Minutes, Field(gt=0, le=10_000)]
    """How long a signal stays on a band, from its first QSO there. A QSO elsewhere before that gets `band_stay_limit`."""
    signals: Literal["one", "each_transmitter", "and_multipliers"] = "one"
    """With `and_multipliers`, a second signal may work new multipliers on another band, and stays as long. It is the
    transmitter with fewer QSOs. In a log that names none, a QSO is lost only if neither signal could have made it."""
    when: Selector = Selector()
    """The entries to which the limit applies."""


class TimeOnAir(Section):
    """Operating time runs from the first QSO, and stops for each break."""

    most: Annotated[Minutes, Field(gt=0)]
    """QSOs after this much do not count."""
    least_break: Annotated[Minutes, Field(gt=0)] = 60
    """The least time between two QSOs that is a break."""
    most_breaks: Annotated[int, Field(ge=0, le=1000)] | None = None
    """Only so many breaks stop the time, the earliest."""


class OperatingTime(TimeOnAir, Cited):
    """Operating time runs from the first QSO, and stops for each break. Later QSOs get `time_limit`."""

    kind: Literal["operating_time"]
    when: Selector = Selector()
    """The entries to which the limit applies."""


Limit = BandChanges | BandStay | OperatingTime
