"""Searches that find solutions and prove nothing."""
