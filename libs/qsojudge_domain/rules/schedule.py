"""When things happen. Everything is relative to the contest's start."""

from datetime import datetime, timedelta
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Band, Cited, Minutes, Mode, Section


class Tour(Section):
    length: Annotated[Minutes, Field(gt=0)]
    """How long the tour lasts."""
    count: Annotated[int, Field(ge=1, le=100)] = 1
    """How many such tours follow one another."""
    mini_tours: Annotated[int, Field(ge=1, le=48)] = 1
    """Splits the tour into equal parts, each of which allows repeats anew."""
    pause: Minutes = 0
    """The break before the tour."""
    modes: tuple[Mode, ...] | None = None
    """The modes of this tour, if not all of the contest's."""
    bands: tuple[Band, ...] | None = None
    """The bands of this tour, if not all of the contest's."""

    @model_validator(mode="after")
    def _splits_evenly(self) -> Self:
        if self.length % self.mini_tours:
            raise Invalid(
                f"{self.length} minutes do not split into {self.mini_tours} equal mini_tours",
                f"{self.length} мин нельзя поровну разделить на минитуры, если их {self.mini_tours}",
            )
        return self


class Period(NamedTuple):
    """A tour or a mini-tour, in minutes since 1970, both ends included."""

    label: str
    first: int
    last: int
    modes: tuple[Mode, ...]
    bands: tuple[Band, ...]

    @property
    def tour(self) -> int:
        """The number of the whole tour."""
        return int(self.label.partition(".")[0])


def periods(start: int, tours: tuple[Tour, ...], modes: tuple[Mode, ...], bands: tuple[Band, ...]) -> list[Period]:
    found = []
    for number, tour in enumerate((each for each in tours for _ in range(each.count)), 1):
        start += tour.pause
        length = tour.length // tour.mini_tours
        for part in range(1, tour.mini_tours + 1):
            label = f"{number}.{part}" if tour.mini_tours > 1 else str(number)
            found.append(Period(label, start, start + length - 1, tour.modes or modes, tour.bands or bands))
            start += length
    return found


class Deadline(Section):
    """Give either `days` or `hours`."""

    days: Annotated[int, Field(ge=0, le=3660)] | None = None
    """Until 23:59 UTC, this many days after the last day of the contest."""
    hours: Annotated[int, Field(ge=0, le=87840)] | None = None
    """Until this many hours after the last minute of the contest."""

    @model_validator(mode="after")
    def _one_unit(self) -> Self:
        if (self.days is None) == (self.hours is None):
            raise Invalid("give either days or hours", "укажите либо days, либо hours")
        return self

    def after(self, moment: datetime) -> datetime:
        """The last minute that is still in time."""
        if self.days is not None:
            return (moment + timedelta(days=self.days)).replace(hour=23, minute=59, second=0, microsecond=0)
        return (moment + timedelta(hours=self.hours or 0)).replace(second=0, microsecond=0)


def in_time(moment: datetime, last_minute: datetime | None) -> bool:
    return last_minute is None or moment < last_minute + timedelta(minutes=1)


class Deadlines(Cited):
    ranked: Deadline | None = None
    """A later log is a check log. Without it, no log is late."""
    checklog: Deadline | None = None
    """A later log is refused. Without it, check logs are taken for ever."""


class Protests(Cited):
    results: Deadline | None = None
    """Protests on results, counted from the latest preliminary edition. Without it, the organiser sets the window."""
    conduct: Deadline | None = None
    """Protests on conduct, counted from the end of the contest. Without it, they share the window of `results`."""
