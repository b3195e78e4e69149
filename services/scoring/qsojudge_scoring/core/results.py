"""Release 0.1 had the models of results here, and programs may still import them so."""

from qsojudge_api.results import *  # noqa: F403
