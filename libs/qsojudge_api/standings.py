"""The tables of the results, a page at a time."""

from typing import Literal

from pydantic import Field

from qsojudge_api.editions import Stamp
from qsojudge_api.results import CountryFile, EntryResult, StandingRow, Table, TeamRow
from qsojudge_domain.model import Model


class Placed(Model):
    where: str = Field(
        description="The name of its subject or country; of a team, its own.", examples=["Пермский край"]
    )


class StationOnPage(StandingRow, Placed):
    pass


class TeamOnPage(TeamRow, Placed):
    pass


class UnrankedOnPage(EntryResult, Placed):
    pass


RowOnPage = StationOnPage | TeamOnPage | UnrankedOnPage


class TablePage(Table):
    kind: Literal["stations", "teams", "unranked"] = Field(
        description="The entries that are not ranked have the id `-`."
    )
    size: int = Field(description="All its rows.")
    total: int = Field(description="Those that were asked for.")
    next_offset: int | None = Field(description="The `offset` of the next page; null on the last.")
    rows: list[RowOnPage]


class Standings(Model):
    current: bool
    revision: int = Field(examples=[48])
    edition: Stamp | None = Field(description="Null for results that have not been published.")
    country_file: CountryFile | None
    tables: list[TablePage]
