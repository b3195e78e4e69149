"""Log files as people send them, read into entries and the table of lines. Nothing here does I/O."""
