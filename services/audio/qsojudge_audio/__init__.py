"""The audio service: checks a recording against its log."""
