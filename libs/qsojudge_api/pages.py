"""One page of a long list."""

from typing import Generic, TypeVar

from pydantic import Field

from qsojudge_domain.model import Model

Item = TypeVar("Item")


class Page(Model, Generic[Item]):
    items: list[Item]
    total: int
    next_offset: int | None = Field(description="The `offset` of the next page; null on the last.")
