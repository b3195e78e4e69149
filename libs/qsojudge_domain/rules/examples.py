"""Worked examples inside a rules file. `qsojudge rules check` judges them."""

from typing import Annotated

from pydantic import Field

from qsojudge_domain.entries import Status
from qsojudge_domain.rules.base import FieldName, Section
from qsojudge_domain.rules.conditions import PlaceKey
from qsojudge_domain.verdicts import Verdict


class ExampleLog(Section):
    call: str
    """The station."""
    header: tuple[str, ...] = ()
    """Header lines, as in Ermak."""
    qsos: Annotated[tuple[str, ...], Field(min_length=1)]
    """`+minutes frequency mode sent call received`, with the minutes counted from the start. `X` in front makes an X-QSO."""
    verdicts: tuple[Verdict, ...] | None = None
    """Expected: each line's verdict."""
    points: tuple[int, ...] | None = None
    """Expected: each line's points."""
    score: int | None = None
    """Expected: the entry's score."""
    raw_score: int | None = None
    """Expected: its score if every QSO were confirmed."""
    part: str | None = None
    """Where the call has an entry for each band: the band of which these things are expected."""
    status: Status | None = None
    """Expected: the entry's status."""


class Example(Section):
    name: str
    """What the example shows."""
    logs: Annotated[tuple[ExampleLog, ...], Field(min_length=1)]
    """A small contest."""


class Simulation(Section):
    """The usual size of the contest, for `qsojudge simulate`."""

    logs: Annotated[int, Field(ge=2, le=20_000)] = 40
    """How many stations send a log."""
    qsos: Annotated[int, Field(ge=1, le=2000)] = 60
    """QSOs a log, on average."""
    longest: Annotated[int, Field(ge=1, le=20_000)] | None = None
    """The longest logs. With it, a few logs are far longer than most; without, they are much alike."""
    without_log: Annotated[float, Field(ge=0, le=10)] | None = None
    """How many stations take part and send no log, for each that sends one."""
    worldwide: bool = False
    """Whether stations come from all over the world."""
    sends: dict[FieldName, PlaceKey] = {}
    """What of its place a station sends in each named field."""
