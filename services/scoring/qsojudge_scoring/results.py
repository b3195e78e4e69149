"""Release 0.1 had this model here, and programs may still import it so."""

from qsojudge_api.editions import ContestResults

__all__ = ["ContestResults"]
