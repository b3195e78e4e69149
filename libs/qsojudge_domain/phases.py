"""Where a contest stands, from its first log to its final results."""

from typing import Literal

EditionKind = Literal["preliminary", "final"]
Phase = Literal["taking_logs", "taking_checklogs", "judging", "preliminary", "final"]

INTAKE_PHASES: tuple[Phase, ...] = ("taking_logs", "taking_checklogs")
