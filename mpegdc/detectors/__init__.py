"""Private: from signals to transitions and shots."""
