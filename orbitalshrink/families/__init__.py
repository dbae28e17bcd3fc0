"""Families of problems, which plug-ins read from their own files."""
