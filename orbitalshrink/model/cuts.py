"""What can be added to a master: cuts, nogoods and extra columns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import FEASIBILITY, INTEGRALITY


@dataclass(frozen=True)
class Cut:
    """The row `lower <= sum(coefficient * y[column]) <= upper`. Every point that can be lifted satisfies it."""

    coefficients: Mapping[int, float]
    upper: float = math.inf
    lower: float = -math.inf

    @property
    def columns(self) -> list[int]:
        return list(self.coefficients)

    def excludes(self, point: Floats) -> bool:
        activity = math.fsum(value * point[column] for column, value in self.coefficients.items())
        return not self.lower - FEASIBILITY <= activity <= self.upper + FEASIBILITY


@dataclass(frozen=True)
class Nogood:
    """A box that holds no point that can be lifted: limits on some integer columns, all of them at once."""

    at_least: Mapping[int, float] = field(default_factory=dict)
    at_most: Mapping[int, float] = field(default_factory=dict)

    @property
    def columns(self) -> list[int]:
        return [*self.at_least, *self.at_most]

    def excludes(self, point: Floats) -> bool:
        high_enough = all(point[column] >= limit for column, limit in self.at_least.items())
        return high_enough and all(point[column] <= limit for column, limit in self.at_most.items())


class Boxes:
    """A growing set of nogoods, with a quick search for one that holds a point."""

    def __init__(self, columns: int) -> None:
        self.nogoods: list[Nogood] = []
        self._limits = np.empty((16, 2, columns))  # Each box's lower and upper limits. It doubles when it is full.

    def __len__(self) -> int:
        return len(self.nogoods)

    def add(self, nogood: Nogood) -> None:
        if len(self) == len(self._limits):
            self._limits = np.concatenate([self._limits, self._limits])
        lower, upper = self._limits[len(self)]
        lower[:], upper[:] = -np.inf, np.inf
        lower[list(nogood.at_least)] = list(nogood.at_least.values())
        upper[list(nogood.at_most)] = list(nogood.at_most.values())
        self.nogoods.append(nogood)

    def around(self, point: Floats) -> Nogood | None:
        lower, upper = self._limits[: len(self), 0], self._limits[: len(self), 1]
        within = (lower <= point + INTEGRALITY) & (point - INTEGRALITY <= upper)
        holding = np.flatnonzero(within.all(axis=1))
        return self.nogoods[holding[0]] if len(holding) else None


@dataclass(frozen=True)
class ExtraColumn:
    """A master column without cost, which cuts tie to the others. Higher priorities are branched on first."""

    lower: float = 0.0
    upper: float = math.inf
    integer: bool = True
    priority: int = 0


@dataclass(frozen=True)
class Strengthening:
    """Cuts and columns for the master. The extra columns are numbered on from the master's last."""

    cuts: Sequence[Cut] = ()
    columns: Sequence[ExtraColumn] = ()


def strengthened(master: Model, extra: Strengthening) -> Model:
    width = master.columns + len(extra.columns)
    rows = [row for row, cut in enumerate(extra.cuts) for _ in cut.coefficients]
    columns = [column for cut in extra.cuts for column in cut.coefficients]
    values = [float(value) for cut in extra.cuts for value in cut.coefficients.values()]
    old = master.matrix
    matrices = [
        sparse.csr_array((old.data, old.indices, old.indptr), shape=(master.rows, width)),
        sparse.csr_array((values, (rows, columns)), shape=(len(extra.cuts), width), dtype=np.float64),
    ]
    return Model(
        sparse.vstack(matrices, format="csr"),
        np.append(master.costs, np.zeros(len(extra.columns))),
        row_lower=np.append(master.row_lower, [cut.lower for cut in extra.cuts]),
        row_upper=np.append(master.row_upper, [cut.upper for cut in extra.cuts]),
        lower=np.append(master.lower, [column.lower for column in extra.columns]),
        upper=np.append(master.upper, [column.upper for column in extra.columns]),
        integer=np.append(master.integer, [column.integer for column in extra.columns]),
        maximize=master.maximize,
        offset=master.offset,
        products=master.products,
        constraints=master.constraints,
    )


def with_rows(model: Model, cuts: Sequence[Cut]) -> Model:
    return strengthened(model, Strengthening(cuts))


def rows_of(model: Model) -> list[Cut]:
    start, columns, values = model.matrix.indptr, model.matrix.indices.tolist(), model.matrix.data.tolist()
    return [
        Cut(dict(zip(columns[first:last], values[first:last], strict=True)), upper=high, lower=low)
        for first, last, low, high in zip(start[:-1], start[1:], model.row_lower, model.row_upper, strict=True)
    ]
