"""Models, and what can be said of one without solving it."""
