"""A way to write a model by arrays of columns and rows."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Ints

Random = np.random.Generator


class Draft:
    """A model that grows by arrays of columns and of rows."""

    def __init__(self) -> None:
        self._columns: list[np.ndarray] = []
        self._rows: list[tuple[Ints, np.ndarray, np.ndarray]] = []

    def columns(
        self,
        *shape: int,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: ArrayLike = True,
    ) -> Ints:
        first, traits = sum(map(len, self._columns)), (cost, lower, upper, integer)
        self._columns.append(np.column_stack([np.broadcast_to(each, shape).ravel() for each in traits]))
        return first + np.arange(np.prod(shape)).reshape(shape)

    def rows(self, *terms: tuple[ArrayLike, Ints], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """A term is coefficients and a matrix of columns, a line for each row; or a vector, one column for each."""
        parts = [(factors, columns if columns.ndim > 1 else columns[:, None]) for factors, columns in terms]
        columns = np.hstack([columns for _, columns in parts])
        values = np.hstack([np.broadcast_to(factors, columns.shape) for factors, columns in parts])
        self._rows.append((columns, values, np.array([np.broadcast_to(side, len(columns)) for side in (lower, upper)])))

    def shuffled(self, random: Random) -> Model:
        costs, lower, upper, integer = np.vstack(self._columns).T
        parts = [
            sparse.csr_array((values.ravel(), at.ravel(), at.shape[1] * np.arange(len(at) + 1)), (len(at), len(costs)))
            for at, values, _ in self._rows
        ]
        sides = np.hstack([sides for *_, sides in self._rows])
        rows, columns = random.permutation(sides.shape[1]), random.permutation(len(costs))
        return Model(
            sparse.vstack(parts, format="csr", dtype=float)[rows][:, columns],
            costs[columns],
            row_lower=sides[0, rows],
            row_upper=sides[1, rows],
            lower=lower[columns],
            upper=upper[columns],
            integer=integer[columns],
        )
