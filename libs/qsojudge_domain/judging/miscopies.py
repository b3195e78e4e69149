"""How calls are miscopied."""

from rapidfuzz.distance import Levenshtein

from qsojudge_domain import callsigns

_MOST_EDITS = 2


def similar(logged: str, true: str) -> bool:
    """Whether one call could be a miscopy of the other: within two edits, or differing by an affix."""
    close = Levenshtein.distance(logged, true, score_cutoff=_MOST_EDITS) <= _MOST_EDITS
    return close or callsigns.home_call(logged) == callsigns.home_call(true)
