"""Private: signals per frame."""
