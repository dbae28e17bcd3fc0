"""Vehicles on tours from a depot."""

from .slave import Tours

__all__ = ["Tours"]
