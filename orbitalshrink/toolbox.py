"""Public building blocks for slaves."""

from orbitalshrink._native.kernels import knapsack
from orbitalshrink.arrays import Floats, Ints, classes, members
from orbitalshrink.deadline import Deadline
from orbitalshrink.decomposition.columns import ColumnGeneration, Columns
from orbitalshrink.engines.highs import LinearSolution
from orbitalshrink.model.cuts import rows_of, with_rows
from orbitalshrink.model.integers import IntegerForm, integer_form

__all__ = [
    "ColumnGeneration",
    "Columns",
    "Deadline",
    "Floats",
    "IntegerForm",
    "Ints",
    "LinearSolution",
    "classes",
    "integer_form",
    "knapsack",
    "members",
    "rows_of",
    "with_rows",
]
