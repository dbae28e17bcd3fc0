"""Jobs on identical machines, written with start times and a big M."""

from .slave import Machines

__all__ = ["Machines"]
