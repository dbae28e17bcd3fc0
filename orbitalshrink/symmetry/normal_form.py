"""A model with its rows brought to one scale and direction, so that neither hides a symmetry."""

import numpy as np

from orbitalshrink.arrays import Floats, Ints, classes, entries, first_members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.symmetry.graph import Graph
from orbitalshrink.symmetry.permutation import Permutation

_SAME = 3e-14  # Quotients of numbers that were printed with 15 digits differ by up to this much.


class NormalForm:
    """Vertices are the columns, then the rows. Equal labels and colours mean equal numbers."""

    def __init__(self, model: Model) -> None:
        self.model = model
        matrix = model.matrix
        self._row, self._column = owners(matrix.indptr), matrix.indices.astype(np.int64)
        self._row_factors = _row_factors(model, self._row)
        self._label = _labels(matrix.data * self._row_factors[self._row])
        sides = np.sort([model.row_lower * self._row_factors, model.row_upper * self._row_factors], axis=0)
        self._colour = np.append(
            classes(model.costs, model.lower, model.upper, model.integer),
            classes(_labels(sides[0]), _labels(sides[1])) + model.columns,
        )
        self._by_column = np.argsort(self._column, kind="stable")
        self._column_start = np.append(0, np.cumsum(np.bincount(self._column, minlength=model.columns)))
        self._keys = self._row * model.columns + self._column

    def graph(self) -> Graph:
        """The bipartite graph of the matrix, coloured by its coarsest equitable partition."""
        model = self.model
        return Graph(
            start=np.append(self._column_start[:-1], model.matrix.indptr.astype(np.int64) + model.matrix.nnz),
            neighbour=np.append(self._row[self._by_column] + model.columns, self._column),
            label=np.append(self._label[self._by_column], self._label),
            colours=self._colour,
            vertices=np.arange(model.columns + model.rows),
        ).refined()

    def partition(self, vertex_classes: Ints) -> Partition:
        """Each row is scaled like the first of its class, so that integer rows add up to an integer row."""
        columns, rows = vertex_classes[: self.model.columns], classes(vertex_classes[self.model.columns :])
        return Partition(columns, rows, self._row_factors / self._row_factors[first_members(rows)[rows]])

    def is_symmetry(self, permutation: Permutation) -> bool:
        """Check a permutation against the model's own entries, independently of the search that found it."""
        model, (moved, images) = self.model, permutation.on_vertices(self.model.columns)
        if not np.array_equal(np.sort(moved), np.sort(images)) or (self._colour[moved] != self._colour[images]).any():
            return False
        touched = np.append(
            self._by_column[entries(self._column_start, permutation.columns)],
            entries(model.matrix.indptr, permutation.rows),
        )
        image = np.arange(model.columns + model.rows)
        image[moved] = images
        keys = (image[self._row[touched] + model.columns] - model.columns) * model.columns + image[
            self._column[touched]
        ]
        found = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return bool(((self._keys[found] == keys) & (self._label[found] == self._label[touched])).all())


def _row_factors(model: Model, row: Ints) -> Floats:
    """Scale the largest coefficient to 1 in size, and pick the sign by a rule that ignores the columns' order."""
    data = model.matrix.data
    highest, lowest = np.zeros(model.rows), np.zeros(model.rows)
    np.maximum.at(highest, row, data)
    np.minimum.at(lowest, row, data)
    sides = np.clip(model.row_lower, -1e30, None) + np.clip(model.row_upper, None, 1e30)
    votes = [-sides, np.bincount(row, np.sign(data), model.rows), highest + lowest]
    sign = np.select([vote != 0 for vote in votes], [np.sign(vote) for vote in votes], 1.0)
    size = np.maximum(highest, -lowest)
    factors: Floats = sign / np.where(size > 0, size, 1.0)
    return factors


def _labels(numbers: Floats) -> Ints:
    distinct, index = np.unique(np.clip(numbers, -1e300, 1e300), return_inverse=True)
    apart = np.diff(distinct) > _SAME * np.abs(distinct[1:])
    labels: Ints = np.append(0, np.cumsum(apart))[index]
    return labels
