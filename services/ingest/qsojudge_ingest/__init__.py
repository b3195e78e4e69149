"""The ingest service: contests, their rules, and every file and ruling that comes in."""
