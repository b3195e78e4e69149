"""The sport itself: callsigns, bands, places, rules, entries and verdicts."""
