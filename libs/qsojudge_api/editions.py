"""Published editions, and what stands in the way of one."""

from datetime import datetime
from typing import Literal

from pydantic import ConfigDict, Field

from qsojudge_api.differences import Differences
from qsojudge_api.protests import ProtestRecord
from qsojudge_api.results import Results
from qsojudge_domain.departures import Departure, DepartureCode
from qsojudge_domain.model import Model
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.phases import EditionKind
from qsojudge_domain.rulings import Prose


class Stamp(Model):
    number: int = Field(examples=[1])
    kind: EditionKind
    published_at: datetime


BlockerCode = Literal["taking_logs", "run_not_current", "open_protests", "unsettled_files", "open_flags"]


class Blocker(Model):
    code: BlockerCode
    count: int
    message: str = Field(examples=["Open protests: 1."])


class NewEdition(Model):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"kind": "preliminary", "protest_days": 10}]}
    )

    kind: EditionKind
    protest_days: int | None = Field(
        None, ge=0, le=365, description="The window for protests, where the rules state none."
    )
    reason: Prose | None = Field(
        None, description="Why a final edition departs from the usual order. The protocol prints it."
    )
    confirmed: list[DepartureCode] | None = Field(
        None, description="If given, a departure that is not listed here, or any with no `reason`, refuses the edition."
    )


class ArchiveWithdrawal(Model):
    reason: str
    withdrawn_at: datetime


class EditionInfo(Stamp):
    revision: int = Field(examples=[48])
    protests_until: datetime | None = Field(description="For a preliminary edition: the last minute for protests.")
    fingerprint: str = Field(description="Of the edition's archive, as `qsojudge verify` prints it.")
    panel: list[PanelMember]
    protests: list[ProtestRecord]
    changes: Differences | None = Field(description="Since the edition before; null for the first.")
    archive_withdrawn: ArchiveWithdrawal | None = None
    departures: list[Departure] = []
    reason: str | None = Field(None, description="The judges' reason for the departures.")


class ContestResults(Results):
    current: bool = Field(
        description="Whether every log, ruling and edit of the rules accepted before the request is in."
    )
    revision: int = Field(examples=[48])
    edition: Stamp | None = Field(description="Null for results that have not been published.")


PublishingStep = Literal["archive", "reports", "protocol"]


class Publishing(Model):
    """How far an edition that is being made has come."""

    step: PublishingStep
    share: float = Field(description="Of the whole work, from 0 to 1.", examples=[0.4])
    message: str = Field(examples=["Writing the archive…"])
