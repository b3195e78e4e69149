"""What the judges are asked to look at. A flag changes no result."""

from typing import Annotated, Literal

from pydantic import Field

from qsojudge_domain.entries import Rank
from qsojudge_domain.rules.base import Cited, Count, Section
from qsojudge_domain.rules.checking import Segment
from qsojudge_domain.rules.entrants import Selector
from qsojudge_domain.rules.schedule import Deadline
from qsojudge_domain.rules.standings import TableIds


class Leaders(Section):
    standings: TableIds
    """Standings, or single tables of split ones."""
    places: Count
    """The first so many of each, ties included, whether or not places are given."""
    or_rank: Rank | None = None
    """Also whoever earns this sports rank, or a higher one, by the organiser's norms."""


class FlagRule(Cited):
    when: Selector = Selector()
    """The entries that are looked at. Check logs never are."""
    leaders: Leaders | None = None
    """Look only at these leaders."""


class PlainFlag(FlagRule):
    kind: Literal[
        "district_digit", "birth_date", "coarse_frequencies", "forbidden_frequency", "age_mismatch",
        "unknown_value", "locator_changes",
    ]  # fmt: skip
    """`district_digit`: away from the call's district without the right digit after a slash. `birth_date`: no full
    date. `coarse_frequencies`: not to 1 kHz. `forbidden_frequency`: has such lines. `age_mismatch`: the sent age is
    not the oldest operator's. `unknown_value`: received a value outside a field's `values`. `locator_changes`: sent
    more than one locator."""


class OperatorCount(FlagRule):
    """A single-operator entry does not list one operator, or a multi-operator one not two to `most`."""

    kind: Literal["operator_count"]
    most: Count = 3
    """The most operators of a multi-operator station."""


class RankBelow(FlagRule):
    """An operator states no rank, or a lower one."""

    kind: Literal["rank_below"]
    rank: Rank
    """The least rank."""


class SegmentFlag(FlagRule):
    """The log has lines inside any of the segments, or outside all of them."""

    kind: Literal["inside_segments", "outside_segments"]
    segments: Annotated[tuple[Segment, ...], Field(min_length=1)]
    """The segments."""


class OutOfPeriod(FlagRule):
    """The log has too many lines outside the period."""

    kind: Literal["out_of_period"]
    more_than: Annotated[int, Field(ge=0)]
    """How many are tolerated."""


class Owed(FlagRule):
    """Something was due and has not come in time."""

    kind: Literal["log_owed", "screenshot_owed", "recording_owed"]
    by: Deadline | None = None
    """When it was due."""


Flag = Annotated[PlainFlag | OperatorCount | RankBelow | SegmentFlag | OutOfPeriod | Owed, Field(discriminator="kind")]
