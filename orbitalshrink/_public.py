"""The names that `orbitalshrink` exports."""

from orbitalshrink.api import bound, bound_chain, find_symmetry, shrink, solve
from orbitalshrink.decomposition.slave import Context, Lifted, Refuted, Slave, Undecided, Verdict
from orbitalshrink.errors import InputError, SlaveError
from orbitalshrink.formats.models import read, write
from orbitalshrink.model.check import find_violation
from orbitalshrink.model.constraints import Indicator, QuadraticRow, SemiContinuous, Sos
from orbitalshrink.model.cuts import Cut, ExtraColumn, Nogood, Strengthening
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.model.standing import Status
from orbitalshrink.problem import Problem
from orbitalshrink.result import Result
from orbitalshrink.shrinking.bounds import Bounds, Link
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import Shrunk
from orbitalshrink.solver_object import OrbitalShrink
from orbitalshrink.symmetry.group import Symmetry

__all__ = [
    "Bounds",
    "Context",
    "Cut",
    "ExtraColumn",
    "Indicator",
    "InputError",
    "Lifted",
    "Link",
    "Model",
    "Nogood",
    "OrbitalShrink",
    "Partition",
    "Problem",
    "QuadraticRow",
    "Refuted",
    "Result",
    "SemiContinuous",
    "Shrinking",
    "Shrunk",
    "Slave",
    "SlaveError",
    "Sos",
    "Status",
    "Strengthening",
    "Symmetry",
    "Undecided",
    "Verdict",
    "bound",
    "bound_chain",
    "find_symmetry",
    "find_violation",
    "read",
    "shrink",
    "solve",
    "write",
]
