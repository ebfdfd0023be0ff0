"""Private: from the bytes of a file to coded pictures."""
