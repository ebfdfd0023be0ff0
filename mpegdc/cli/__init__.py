"""Private: one module per command."""
