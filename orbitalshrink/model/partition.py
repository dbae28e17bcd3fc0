"""A partition of a model's columns and rows into classes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, classes
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.model import Model


@dataclass(frozen=True, init=False, eq=False)
class Partition:
    """The class of each column and of each row, and the factor that a row takes into its class's sum.

    Any labels will do as arguments; they are renumbered from 0 in order of first appearance.
    A row with the factor 0 is dropped from the master, and its class is -1.
    """

    columns: Ints
    rows: Ints
    row_factors: Floats

    def __init__(self, columns: ArrayLike, rows: ArrayLike, row_factors: ArrayLike = 1.0) -> None:
        labels = np.asarray(rows)
        factors = np.asarray(row_factors, dtype=float)
        if factors.shape not in ((), labels.shape) or not np.isfinite(factors).all():
            raise InputError("a partition needs one finite factor for each row")
        factors = np.full(len(labels), factors)
        kept = factors != 0
        rows = np.full(len(labels), -1)
        rows[kept] = classes(labels[kept])
        vars(self).update(columns=classes(np.asarray(columns)), rows=rows, row_factors=factors)

    @property
    def column_classes(self) -> int:
        return int(self.columns.max(initial=-1)) + 1

    @property
    def row_classes(self) -> int:
        return int(self.rows.max(initial=-1)) + 1

    @property
    def dropped(self) -> Bools:
        return self.rows < 0


def finest_partition(model: Model) -> Partition:
    """Its master is the model itself."""
    return Partition(np.arange(model.columns), np.arange(model.rows))


def summing_matrix(numbers: Ints) -> Matrix:
    """A line for each class, with a 1 for each of its members."""
    count = len(numbers)
    shape = int(numbers.max(initial=-1)) + 1, count
    return sparse.csr_array((np.ones(count), (numbers, np.arange(count))), shape=shape)


def without_rows(model: Model, dropped: Bools) -> Model:
    kept = np.flatnonzero(~dropped)
    return replace(
        model,
        matrix=model.matrix[kept],
        row_lower=model.row_lower[kept],
        row_upper=model.row_upper[kept],
        row_names=tuple(model.row_names[row] for row in kept),
    )


def part_of(model: Model, rows: Ints, columns: Ints) -> Model:
    """These rows in these columns alone, without names."""
    return Model(
        model.matrix[rows][:, columns],
        model.costs[columns],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        lower=model.lower[columns],
        upper=model.upper[columns],
        integer=model.integer[columns],
        maximize=model.maximize,
    )
