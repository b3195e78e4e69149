"""Log files as people send them: from bytes to a log and the table of lines, and back. Nothing here does I/O."""
