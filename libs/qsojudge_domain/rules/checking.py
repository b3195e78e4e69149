"""Which lines are credited."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Cited, Count, Minutes, Mode, Per, Percent, Points, Rounding, Section
from qsojudge_domain.rules.limits import BandChanges as BandChanges
from qsojudge_domain.verdicts import Verdict

Suffix = Annotated[str, Field(pattern=r"^[A-Z0-9]{1,4}$")]
Payer = Literal["both", "receiver"]


class Repeats(Section):
    once_per: Per | Literal["unlimited"] = ("band",)
    """A station counts once for each combination of these. `[]` is once in the contest."""
    least_interval: Minutes = 0
    """The least time since the last credited QSO with that station."""
    interval_per: Per = ("band",)
    """The interval runs apart for each combination of these. With `[]` it holds whatever the band."""
    or_qsos_between: Count | None = None
    """So many QSOs with other stations in between do in place of the interval."""
    any_affix: bool = False
    """Whether a call with a prefix or suffix around a slash is the same station as without."""


class Segment(Section):
    low: Annotated[float, Field(gt=0, lt=1e9)]
    """The lower end, in kHz."""
    high: Annotated[float, Field(gt=0, lt=1e9)]
    """The upper end, in kHz."""
    ends: bool = True
    """Whether the two ends belong to the segment."""
    modes: tuple[Mode, ...] | None = None
    """The modes it concerns, if not all."""

    @model_validator(mode="after")
    def _low_comes_first(self) -> Self:
        if self.low > self.high:
            raise Invalid(
                f"low ({self.low:g}) is above high ({self.high:g})",
                f"нижняя граница ({self.low:g}) выше верхней ({self.high:g})",
            )
        return self


class Frequencies(Section):
    """A line that names only its band passes both lists."""

    allowed: tuple[Segment, ...] = ()
    """If any are listed, a line outside all of them gets `forbidden_frequency`."""
    forbidden: tuple[Segment, ...] = ()
    """A line inside one of them gets `forbidden_frequency`."""


class NoLogCredit(Section):
    least_logs: Count
    """A station that sent no log counts if it stands in at least this many logs."""
    points: Points | None = None
    """What such a QSO is worth. Without it, its share under `shares`, or else it is credited in full."""


class Share(Cited):
    verdicts: Annotated[tuple[Verdict, ...], Field(min_length=1)]
    """Verdicts of the cross-check, from `no_log` to `partner_busted_exchange`. `no_log` goes by `no_log_credit`, if that is given."""
    percent: Percent
    """The share of its points that such a QSO keeps. It still gives bonuses and multipliers."""
    rounding: Rounding = "half_up"
    """How each QSO's share is rounded."""


class Checking(Section):
    cross_check: bool = True
    """If false, each log is scored alone."""
    compare_modes: bool = True
    """If false, two lines of a QSO may have different modes."""
    tolerance: Annotated[Minutes, Field(le=120)] = 2
    """The greatest difference between the times of two lines of one QSO."""
    busted_call: Payer = "both"
    """Who loses the QSO when a call is miscopied."""
    busted_exchange: Payer = "both"
    """Who loses the QSO when an exchange is miscopied."""
    busted_exchange_points: Points | None = None
    """Partial credit: what a `busted_exchange` line is still worth."""
    no_log_credit: NoLogCredit | None = None
    """Credit for a station without a log. Without it, there is none."""
    shares: tuple[Share, ...] = ()
    """Partial credit, as a share of a QSO's points."""
    systematic_run: Annotated[int, Field(ge=2, le=1000)] | None = None
    """This many paired lines running with a wrong time, or a wrong band, cost only the log that holds them."""
    barred_suffixes: tuple[Suffix, ...] = ()
    """A QSO with a call that has one of these after a slash gets `mobile_station`."""
    ignored_suffixes: tuple[Suffix, ...] = ("QRP",)
    """Suffixes that are no part of a call, so that leaving one out is no error."""


class Listeners(Cited):
    """Without this section, a listener's log is refused."""

    both_points: Points
    """For a line on which both heard stations score."""
    one_points: Points
    """For a line on which one does."""
    idle_limit: Count | None = None
    """How many one-sided lines of a tour may have the same call as the one that does not score."""
