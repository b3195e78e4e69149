"""What a protocol and diplomas are made from."""

from dataclasses import dataclass, field

from qsojudge_api.editions import Stamp
from qsojudge_api.protests import ProtestRecord
from qsojudge_domain.panel import PanelMember
from qsojudge_domain.phases import EditionKind as EditionKind
from qsojudge_scoring.core import Outcome


@dataclass(frozen=True)
class Protocol:
    outcome: Outcome
    edition: Stamp | None = None
    """None for a draft: results that have not been published."""
    panel: list[PanelMember] = field(default_factory=list)
    protests: list[ProtestRecord] = field(default_factory=list)
    names: bool = False
    """Whether operators' names and ranks are printed. Birth dates, addresses and e-mails never are."""
