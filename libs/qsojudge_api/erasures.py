"""Erasing personal data."""

from typing import Self

from pydantic import ConfigDict, Field, model_validator

from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Name


class NewErasure(Model):
    """A name alone: that person, in every entry. A call alone: everybody in that entry. Both: that person in that entry."""

    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"surname": "Образцова", "given_name": "Анна"}]}
    )

    call: Name | None = None
    surname: Name | None = None
    given_name: Name | None = None
    patronymic: Name | None = Field(None, description="Tells namesakes apart.")

    @model_validator(mode="after")
    def _names_somebody(self) -> Self:
        named = bool((self.surname or "").strip() and (self.given_name or "").strip())
        if not (named or (self.call and not (self.surname or self.given_name or self.patronymic))):
            raise ValueError("give a call, or a surname and a given name, or all three")
        return self


class Erased(Model):
    entries: list[str] = Field(description="The calls whose files held the data.", examples=[["UA9AAA"]])
    files: int = Field(description="How many files were rewritten.")
    archives_to_withdraw: list[int] = Field(
        [], description="Editions whose archive holds the name, as in a ruling's reason. An archive is never rewritten."
    )
