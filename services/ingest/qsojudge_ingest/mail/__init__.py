"""Letters from a contest's mailbox, which the gateway fetches, and the addresses to which it writes."""
