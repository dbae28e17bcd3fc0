"""Shift scheduling: the master is a flow of employees through an automaton, and the slave splits it into shifts."""

from .problem import shift_scheduling
from .slave import Regular

__all__ = ["Regular", "shift_scheduling"]
