"""Private: frames in display order."""
