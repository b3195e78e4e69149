"""From logs to entries: which file counts, what the rules demand, and the receipt. Nothing here does I/O."""
