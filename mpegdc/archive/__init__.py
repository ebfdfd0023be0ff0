"""Private: many recordings in one call."""
