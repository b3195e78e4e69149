"""Contests and their rules."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import AwareDatetime, ConfigDict, Field, model_validator

from qsojudge_domain.limits import ID_PATTERN, MAX_RULES_BYTES
from qsojudge_domain.model import Model
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.phases import Phase
from qsojudge_domain.text import Text

MOST_JUDGES = 500

RulesText = Annotated[str, Field(max_length=MAX_RULES_BYTES, description="The text of a rules file.")]


class NewContest(Model):
    """Give either `template` or `rules`."""

    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={"examples": [{"id": "ural-2027", "template": "ural-2026", "start": "2027-04-24T16:00:00Z"}]},
    )

    id: str = Field(pattern=ID_PATTERN)
    template: str | None = Field(None, max_length=100, description="The id of a bundled contest.")
    rules: RulesText | None = None
    start: AwareDatetime | None = Field(None, description="Moves the tours and deadlines to a new start.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.template is None) == (self.rules is None):
            raise ValueError("give either template or rules")
        return self


class PrivacyNotice(Model):
    """What the upload forms say is kept, and why. An empty text stands for the usual one."""

    model_config = ConfigDict(extra="forbid")

    en: str = Field("", max_length=4000, pattern=r"^[^\x00]*$")
    ru: str = Field("", max_length=4000, pattern=r"^[^\x00]*$")


class Arrangements(Model):
    """Fields left out stay as they are."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"closed": True}]})

    closed: bool | None = Field(None, description="Stop taking logs before the last deadline, or where there is none.")
    panel: list[PanelMember] | None = Field(None, max_length=MOST_JUDGES)
    privacy_notice: PrivacyNotice | None = None


class NewRules(Model):
    model_config = ConfigDict(extra="forbid")

    rules: RulesText
    replaces: int | None = Field(
        None, ge=1, le=10**9, description="The version that was edited. If another is in force, nothing is changed."
    )


class RulesInfo(Model):
    version: int = Field(examples=[1])
    made_at: datetime
    rules: str = Field(description="The text of the rules file.")


class ContestInfo(Model):
    id: str = Field(examples=["ural-2026"])
    title: Text
    start: datetime
    end: datetime = Field(description="The last minute.")
    ranked_until: datetime | None = Field(description="The last minute in which a log is in time.")
    checklog_until: datetime | None = Field(description="The last minute in which a log is taken at all.")
    taking_logs: bool = Field(description="While it is true, only judges see verdicts and scores.")
    phase: Phase = "taking_logs"
    privacy_notice: Text = Field(Text("", ""), description="What is kept of a log, and why. Show it before an upload.")
    closed: bool = Field(False, description="Whether the organiser has stopped the intake.")
    panel: list[PanelMember]
    entries: int = Field(examples=[47])
    revision: int = Field(description="Grows with every change to what is judged.", examples=[48])
    rules_version: int = Field(examples=[1])
