"""What a protocol and diplomas are made from."""

from dataclasses import dataclass, field

from qsojudge_api.editions import Stamp
from qsojudge_api.protests import ProtestRecord
from qsojudge_domain.departures import Departure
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
    """The copy for signing: with names, years of birth, ranks and coaches. Full dates and addresses are never printed."""
    departures: list[Departure] = field(default_factory=list)
    reason: str | None = None
    """The judges' reason for the departures."""
