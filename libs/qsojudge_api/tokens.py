"""Tokens, and who holds them."""

from datetime import datetime
from typing import Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from qsojudge_domain.callsigns import as_call, can_name_entry
from qsojudge_domain.model import Model

Role = Literal["organiser", "judge", "dashboard", "entrant", "public"]


TokenRole = Literal["judge", "dashboard", "entrant"]


class NewToken(Model):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"role": "judge", "name": "Иванов И. И."}]}
    )

    role: TokenRole
    name: str = Field(min_length=1, max_length=100, description="Signs the holder's rulings and other changes.")
    call: str | None = Field(None, max_length=40, description="An entrant's call. Other roles have none.")

    @field_validator("name")
    @classmethod
    def _plain_name(cls, written: str) -> str:
        name = " ".join(written.split())
        if not (name and name.isprintable()):
            raise ValueError("must be printable text")
        if name.lower() in ("organiser", "public"):
            raise ValueError("the audit trail keeps this name for the role")
        return name

    @field_validator("call")
    @classmethod
    def _entry_call(cls, written: str | None) -> str | None:
        if written is None:
            return None
        if not can_name_entry(call := as_call(written)):
            raise ValueError("must be a callsign")
        return call

    @model_validator(mode="after")
    def _call_for_entrants(self) -> Self:
        if (self.role == "entrant") != (self.call is not None):
            raise ValueError("an entrant's token needs a call, and no other token takes one")
        return self


class TokenInfo(Model):
    id: int
    role: TokenRole
    name: str = Field(examples=["Иванов И. И."])
    call: str | None = Field(examples=[None, "UA9AAA"])
    created_at: datetime
    revoked_at: datetime | None


class IssuedToken(TokenInfo):
    token: str = Field(description="ResultsView only this once.", examples=["qj_3q2-7wEXAMPLE"])


class Identity(Model):
    role: Role
    name: str = Field(examples=["Иванов И. И."])
    call: str | None = Field(examples=[None, "UA9AAA"])


class OneTimeLink(Model):
    path: str = Field(
        description="Opened in a browser, it signs in as the organiser.", examples=["/sign-in/once/3q2xJ0"]
    )
    expires_at: datetime
