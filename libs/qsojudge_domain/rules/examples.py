"""Worked examples inside a rules file. `qsojudge rules check` judges them."""

from typing import Annotated

from pydantic import Field

from qsojudge_domain.entries import Status
from qsojudge_domain.rules.base import Section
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
    status: Status | None = None
    """Expected: the entry's status."""


class Example(Section):
    name: str
    """What the example shows."""
    logs: Annotated[tuple[ExampleLog, ...], Field(min_length=1)]
    """A small contest."""
