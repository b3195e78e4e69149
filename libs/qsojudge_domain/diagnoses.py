"""A slip that the cross-check has found in one log."""

from qsojudge_domain.model import Model
from qsojudge_domain.rulings import Decision
from qsojudge_domain.text import Text


class Diagnosis(Model):
    kind: str
    suggests: dict[str, int | str]
    evidence: Text
    lines: list[int]
    """The failed lines that would then agree with the partners' logs."""
    ruling: Decision
