"""Shift scheduling: the master is a flow of employees through an automaton, and the slave splits it into shifts."""

from typing import TYPE_CHECKING

from orbitalshrink.toolbox import on_first_use

from .slave import Regular

if TYPE_CHECKING:
    from .problem import shift_scheduling
else:  # Every solve loads the slave, and few need the rest.
    __getattr__ = on_first_use(__name__, {".problem": ["shift_scheduling"]})

__all__ = ["Regular", "shift_scheduling"]
