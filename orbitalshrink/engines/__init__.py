"""The only files that import a solver. Each is imported when a route first needs it."""
