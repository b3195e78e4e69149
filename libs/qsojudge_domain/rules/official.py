"""What a sports federation asks for at the head of a protocol."""

from typing import Annotated

from pydantic import Field

from qsojudge_domain.rules.base import Key, Section, Title

Code = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]


class Discipline(Section):
    """A sports discipline in which the contest is held."""

    title: Title
    """Its name in the register of sports."""
    code: Code
    """Its code in that register, the ВРВС."""
    standings: tuple[Key, ...] = ()
    """The standings that belong to it. The protocol names it above each."""


class Official(Section):
    """The contest as a sports event. None of this changes a result."""

    status: Title | None = None
    """Its rank as an event, such as the championship of a federal district."""
    ekp: Code | None = None
    """Its number in the calendar of sports events, the ЕКП. Each year has a new one."""
    host: Title | None = None
    """The body that conducts it for the organiser."""
    venue: Title | None = None
    """Where it is held."""
    disciplines: tuple[Discipline, ...] = ()
    """Its disciplines."""
