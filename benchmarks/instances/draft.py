"""A way to write a model by arrays of columns and rows."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints

Random = np.random.Generator
Option = TypeVar("Option")


def one_of(random: Random, options: Iterable[Option]) -> Option:
    listed = list(options)
    return listed[random.integers(len(listed))]


class Draft:
    """A model that grows by arrays of columns and of rows. A solution may be planted in it on the way."""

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
        planted: ArrayLike = 0,
    ) -> Ints:
        first, traits = sum(map(len, self._columns)), (cost, lower, upper, integer, planted)
        self._columns.append(np.column_stack([np.broadcast_to(each, shape).ravel() for each in traits]))
        return first + np.arange(np.prod(shape)).reshape(shape)

    def rows(self, *terms: tuple[ArrayLike, Ints], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        """A term is coefficients and a matrix of columns, a line for each row; or a vector, one column for each."""
        first = sum(len(columns) for columns, _, _ in self._rows)
        parts = [(factors, columns if columns.ndim > 1 else columns[:, None]) for factors, columns in terms]
        columns = np.hstack([columns for _, columns in parts])
        values = np.hstack([np.broadcast_to(factors, columns.shape) for factors, columns in parts])
        self._rows.append((columns, values, np.array([np.broadcast_to(side, len(columns)) for side in (lower, upper)])))
        return first + np.arange(len(columns))

    @property
    def planted(self) -> Floats:
        return np.vstack(self._columns)[:, -1].astype(float)

    def in_order(self) -> Model:
        costs, lower, upper, integer, _ = np.vstack(self._columns).T
        parts = [
            sparse.csr_array((values.ravel(), at.ravel(), at.shape[1] * np.arange(len(at) + 1)), (len(at), len(costs)))
            for at, values, _ in self._rows
        ]
        matrix = sparse.vstack(parts, format="csr", dtype=float)
        row_lower, row_upper = np.hstack([sides for *_, sides in self._rows])
        return Model(matrix, costs, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, integer=integer)

    def shuffled(self, random: Random) -> Model:
        return self.shuffled_with_columns(random)[0]

    def shuffled_with_columns(self, random: Random) -> tuple[Model, Ints]:
        """And where each column has gone."""
        model = self.in_order()
        rows, columns = random.permutation(model.rows), random.permutation(model.columns)
        shuffled = Model(
            model.matrix[rows][:, columns],
            model.costs[columns],
            row_lower=model.row_lower[rows],
            row_upper=model.row_upper[rows],
            lower=model.lower[columns],
            upper=model.upper[columns],
            integer=model.integer[columns],
        )
        return shuffled, np.argsort(columns)
