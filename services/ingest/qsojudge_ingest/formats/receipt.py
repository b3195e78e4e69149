"""Release 0.1 had these models here, and programs may still import them so."""

from qsojudge_api.logs import LogProblem, Report

__all__ = ["LogProblem", "Report"]
