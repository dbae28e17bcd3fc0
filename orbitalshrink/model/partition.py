"""A partition of a model's columns and rows into classes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink.arrays import Floats, Ints, classes
from orbitalshrink.errors import InputError


@dataclass(frozen=True, init=False, eq=False)
class Partition:
    """The class of each column and of each row, and the factor that a row takes into its class's sum.

    Any labels will do as arguments; they are renumbered from 0 in order of first appearance.
    """

    columns: Ints
    rows: Ints
    row_factors: Floats

    def __init__(self, columns: ArrayLike, rows: ArrayLike, row_factors: ArrayLike = 1.0) -> None:
        rows = classes(np.asarray(rows))
        factors = np.asarray(row_factors, dtype=float)
        if factors.shape not in ((), rows.shape) or not (np.isfinite(factors) & (factors != 0)).all():
            raise InputError("a partition needs one finite, nonzero factor for each row")
        vars(self).update(columns=classes(np.asarray(columns)), rows=rows, row_factors=np.full(len(rows), factors))

    @property
    def column_classes(self) -> int:
        return int(self.columns.max(initial=-1)) + 1

    @property
    def row_classes(self) -> int:
        return int(self.rows.max(initial=-1)) + 1
