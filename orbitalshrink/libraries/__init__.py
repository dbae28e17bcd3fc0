"""Models of other libraries. None of these libraries is imported unless the user has brought one of its models."""
