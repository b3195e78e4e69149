"""A log as JSON."""

from typing import Annotated

from pydantic import ConfigDict, Field

from qsojudge_domain.entries import Person, Word
from qsojudge_domain.limits import MAX_LOG_LINES, MAX_PEOPLE
from qsojudge_domain.model import Model


class JsonQso(Model):
    """Values are read as on an Ermak line, so one that is wrong costs only its QSO."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    frequency: Word | float = Field(description="In kHz, or a band.", examples=[3620])
    mode: Word = Field(examples=["PH"])
    time: Word = Field(description="In UTC.", examples=["2026-04-25T16:05Z"])
    sent: Word = Field(description="For a listener: the first station's call and number.", examples=["001 MO05"])
    call: Word = Field(examples=["RA9CAA"])
    received: Word = Field(examples=["007 MO06"])
    excluded: bool = Field(False, description="As X-QSO: confirms the other station, and is not claimed.")
    transmitter: int | None = Field(None, ge=0, le=9, description="As a Cabrillo line's last column.")


class JsonLog(Model):
    model_config = ConfigDict(extra="forbid")

    call: Word = Field(examples=["UA9AAA"])
    contest: Word | None = Field(None, description="As on a CONTEST line.")
    category: Word | None = Field(
        None, description="The regulation's label, or words like SINGLE-OP ALL LOW CW.", examples=["SO-MIX"]
    )
    watts: float | None = Field(None, gt=0, lt=1e6)
    location: Word | None = Field(None, examples=["CB"])
    locator: Word | None = None
    club: Word | None = None
    email: Word | None = None
    operators: Annotated[list[Person], Field(max_length=MAX_PEOPLE)] = []
    coaches: Annotated[list[Person], Field(max_length=MAX_PEOPLE)] = []
    qsos: Annotated[list[JsonQso], Field(max_length=MAX_LOG_LINES, fail_fast=True)]
