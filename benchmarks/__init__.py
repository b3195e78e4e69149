"""Speed and memory, measured on simulated contests. Run with `make bench`."""
