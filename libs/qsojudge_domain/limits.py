"""Limits that both the rules schema and the API state."""

ID_PATTERN = r"^[a-z0-9][a-z0-9-]{0,62}$"


MAX_RULES_BYTES = 1_000_000


MAX_PEOPLE = 50


MAX_LOG_LINES = 100_000


MAX_RECORDING_HOURS = 50

YEARS = range(1970, 2200)
"""Of any moment that a request states."""
