"""Shrinking by a partition that may drop rows, into a master that knows whether it is exact."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import InputError
from orbitalshrink.model.check import find_violation, rounded
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition, without_rows
from orbitalshrink.shrinking.exact import WayBack, way_back
from orbitalshrink.shrinking.master import Shrinking, shrink_by


@dataclass(frozen=True, eq=False)
class Shrunk(Shrinking):
    @property
    def exact(self) -> bool:
        """Whether `lift` works on every solution of the master, so that model and master have the same optimum."""
        return self._way_back is not None

    def lift(self, point: ArrayLike) -> Floats:
        """A solution of the model with these sums."""
        if self._way_back is None:
            raise InputError("the master is not exact, so its points need a slave")
        point = np.asarray(point, dtype=float)
        if violation := find_violation(self.master, point):
            raise InputError(f"the point does not solve the master: {violation}")
        values = self._way_back(rounded(self.master, point))
        if violation := find_violation(self.model, values):
            raise InputError(f"the point solves the master only within its tolerances: {violation}")
        return values

    @cached_property
    def _way_back(self) -> WayBack | None:
        return way_back(self)


def shrunk(model: Model, partition: Partition) -> Shrunk:
    """Dropped rows are left out of the master. They stay in the model, where slaves and the check see them."""
    dropped = partition.dropped
    if len(dropped) != model.rows or not dropped.any():
        return Shrunk(model, partition, shrink_by(model, partition).master)
    rest = Partition(partition.columns, partition.rows[~dropped], partition.row_factors[~dropped])
    return Shrunk(model, partition, shrink_by(without_rows(model, dropped), rest).master)
