"""What a recording shows, worked out with no model, server or database."""
