"""QSO Judge: the command line, the launcher and the contest simulator."""
