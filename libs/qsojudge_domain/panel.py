"""The judges who sign a protocol."""

from pydantic import ConfigDict, Field

from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Name


class PanelMember(Model):
    model_config = ConfigDict(extra="forbid")

    position: Name = Field(examples=["Главный судья"])
    name: Name = Field(examples=["Образцов П. П."])
    category: Name | None = Field(None, description="The judge's qualification.", examples=["ССВК"])
    region: Name | None = Field(None, description="Where the judge is from.", examples=["Ставропольский край"])
    signs: bool = Field(True, description="Whether the protocol and diplomas have a line for this judge's signature.")
