"""Mail. The gateway alone faces the world and knows tokens, so it fetches letters for ingest, and sends all that go out."""
