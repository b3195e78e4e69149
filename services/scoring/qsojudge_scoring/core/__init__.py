"""From verdicts to results, as a pure function."""

from qsojudge_scoring.core.outcome import Outcome, score

__all__ = ["Outcome", "score"]
