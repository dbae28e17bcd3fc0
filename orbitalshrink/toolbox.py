"""Public building blocks for slaves."""

from orbitalshrink._native.kernels import knapsack
from orbitalshrink.arrays import Floats, Ints, classes, members
from orbitalshrink.deadline import Deadline
from orbitalshrink.decomposition.columns import generate_columns
from orbitalshrink.engines.highs import Column, LinearSolution
from orbitalshrink.model.integers import IntegerForm, integer_form

__all__ = [
    "Column",
    "Deadline",
    "Floats",
    "IntegerForm",
    "Ints",
    "LinearSolution",
    "classes",
    "generate_columns",
    "integer_form",
    "knapsack",
    "members",
]
