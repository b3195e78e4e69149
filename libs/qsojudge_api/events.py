"""The audit trail, the feed and webhooks."""

from datetime import datetime
from typing import Annotated, Any, get_args

from pydantic import ConfigDict, Field, HttpUrl, field_validator

from qsojudge_domain.events import EventType, is_work
from qsojudge_domain.model import Model


class AuditRecord(Model):
    sequence: int = Field(description="Grows in the order of recording, over all contests.", examples=[412])
    id: str = Field(examples=["6f1c0e5d9b8a4c7e8d2f3a4b5c6d7e8f"])
    type: str = Field(examples=["entry.changed"])
    at: datetime
    actor: str | None = Field(description="Who caused it, where somebody did.", examples=["Иванов И. И."])
    request_id: str | None
    revision: int = Field(description="The contest's revision; 0 where the event has none.", examples=[57])
    data: dict[str, Any] = Field(examples=[{"change": "log_received", "call": "UA9AAA", "submission": 31}])


_PLUMBING = (
    "logs.collected",
    "check.completed",
    "preview.requested",
    "logs.excerpted",
    "recording.reported",
    "edition.noted",
)


AUDITED: tuple[str, ...] = tuple(each for each in get_args(EventType) if each not in _PLUMBING and not is_work(each))


ANNOUNCED = tuple(each for each in AUDITED if each != "access.changed")


_EXAMPLE_URL = "https://dashboard.example/qsojudge"


AnnouncedType = Annotated[str, Field(json_schema_extra={"enum": list(ANNOUNCED)})]


class NewWebhook(Model):
    model_config = ConfigDict(extra="forbid")

    url: HttpUrl = Field(examples=[_EXAMPLE_URL])
    types: list[AnnouncedType] | None = Field(
        None, min_length=1, max_length=50, description="Without it: all.", examples=[["results.published"]]
    )

    @field_validator("url")
    @classmethod
    def _usable(cls, url: HttpUrl) -> HttpUrl:
        try:
            (url.host or "").encode("idna")
        except UnicodeError as error:
            raise ValueError("the host name is malformed") from error
        return url

    @field_validator("types")
    @classmethod
    def _announced(cls, types: list[str] | None) -> list[str] | None:
        if not set(types or ()) <= set(ANNOUNCED):
            raise ValueError(f"each must be one of {', '.join(ANNOUNCED)}")
        return types


class WebhookInfo(Model):
    id: int
    url: str = Field(examples=[_EXAMPLE_URL])
    types: list[str] | None = Field(description="Null for all.", examples=[["results.published"]])
    created_at: datetime
    pending: int = Field(description="Events not yet delivered.")
    failures: int = Field(description="Failed attempts since the last success.")
    given_up: int = Field(description="Events dropped after a day of failures.")
    last_error: str | None = Field(description="It stays after later successes.", examples=["HTTP 503"])
    last_error_at: datetime | None


class CreatedWebhook(WebhookInfo):
    secret: str = Field(
        description="Signs the deliveries. ResultsView only this once.", examples=["whsec_RVhBTVBMRQ=="]
    )
