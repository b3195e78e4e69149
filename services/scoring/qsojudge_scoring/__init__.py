"""The scoring service: scores, statuses, standings, teams and check reports."""
