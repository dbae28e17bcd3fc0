"""A model with its rows brought to one scale and direction, so that neither hides a symmetry."""

import numpy as np

from orbitalshrink.arrays import Floats, Ints, classes, entries, first_members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.symmetry.graph import Graph
from orbitalshrink.symmetry.incidence import Incidence, incidence
from orbitalshrink.symmetry.permutation import Permutation

_SAME = 3e-14  # Quotients of numbers that were printed with 15 digits differ by up to this much.
_REFINEMENTS = 2


class NormalForm:
    """Vertices are the columns, then the rows, then those that `incidence` adds, which count as rows here.

    Equal labels and colours mean equal numbers.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        rows = incidence(model)
        self._start, self._row, self._end = rows.start, owners(rows.start), rows.ends
        self._by_end = np.argsort(self._end * len(rows.lower) + self._row)
        vertices = model.columns + len(rows.lower)
        self._end_start = np.append(0, np.cumsum(np.bincount(self._end, minlength=vertices)))
        self._keys = self._row * vertices + self._end
        colours = classes(model.costs, model.lower, model.upper, model.integer)
        signs, sizes = _signs_and_sizes(rows, self._row)
        finer = np.pad(colours + 1, (0, len(rows.lower)))
        # A balance of flows looks the same when negated. The colours of its columns decide, refined if need be.
        for refinements_left in range(_REFINEMENTS, -1, -1):
            if (open_ := signs == 0).any():
                weights = np.random.default_rng(0).integers(2**20, size=finer.max() + 1)[finer[self._end]]
                signs[open_] = np.sign(np.bincount(self._row, np.sign(rows.values) * weights, len(signs)))[open_]
            blind = (signs == 0)[self._row] & (refinements_left > 0)
            self._row_factors = np.where(signs, signs, 1.0) / sizes
            values = rows.values * self._row_factors[self._row]
            self._label = _labels(np.where(blind, np.abs(values), values))
            sides = np.sort([rows.lower * self._row_factors, rows.upper * self._row_factors], axis=0)
            self._colour = np.append(
                colours, classes(_labels(sides[0]), _labels(sides[1]), *rows.traits) + model.columns
            )
            if not blind.any():
                break
            finer = self.graph().colours

    def graph(self) -> Graph:
        """The graph of the entries, coloured by its coarsest equitable partition. A linear model's is bipartite."""
        columns = self.model.columns
        neighbour = np.append(self._row[self._by_end] + columns, self._end)
        label = np.append(self._label[self._by_end], self._label)
        if not self.model.linear:  # Pairs have edges in both halves.
            order = np.argsort(np.append(self._end[self._by_end], self._row + columns), kind="stable")
            neighbour, label = neighbour[order], label[order]
        start = self._end_start + np.append(np.zeros(columns, dtype=np.int64), self._start)
        return Graph(start, neighbour, label, self._colour, np.arange(len(self._colour))).refined()

    def partition(self, vertex_classes: Ints) -> Partition:
        """Each row is scaled like the first of its class, so that integer rows add up to an integer row."""
        model = self.model
        rows = classes(vertex_classes[model.columns : model.columns + model.rows])
        factors = self._row_factors[: model.rows]
        return Partition(vertex_classes[: model.columns], rows, factors / factors[first_members(rows)[rows]])

    def is_symmetry(self, permutation: Permutation) -> bool:
        """Check a permutation against the model's own entries, independently of the search that found it."""
        columns, vertices = self.model.columns, len(self._colour)
        moved, images = permutation.on_vertices(columns)
        if not np.array_equal(np.sort(moved), np.sort(images)) or (self._colour[moved] != self._colour[images]).any():
            return False
        touched = np.append(self._by_end[entries(self._end_start, moved)], entries(self._start, permutation.rows))
        if len(touched) > len(self._keys):
            touched = np.arange(len(self._keys))
        image = np.arange(vertices)
        image[moved] = images
        keys = (image[self._row[touched] + columns] - columns) * vertices + image[self._end[touched]]
        order = np.argsort(keys)  # Looking up in order spares the cache.
        found = np.minimum(np.searchsorted(self._keys, keys[order]), len(self._keys) - 1)
        return bool(((self._keys[found] == keys[order]) & (self._label[found] == self._label[touched[order]])).all())


def _signs_and_sizes(rows: Incidence, row: Ints) -> tuple[Floats, Floats]:
    """Each row's direction by a rule that ignores the columns' order, or 0; and the size of its largest coefficient."""
    data, count = rows.values, len(rows.lower)
    highest, lowest = np.zeros(count), np.zeros(count)
    np.maximum.at(highest, row, data)
    np.minimum.at(lowest, row, data)
    sides = np.clip(rows.lower, -1e30, None) + np.clip(rows.upper, None, 1e30)
    votes = [-sides, np.bincount(row, np.sign(data), count), highest + lowest]
    size = np.maximum(highest, -lowest)
    return np.select([vote != 0 for vote in votes], [np.sign(vote) for vote in votes]), np.where(size > 0, size, 1.0)


def _labels(numbers: Floats) -> Ints:
    numbers = np.clip(numbers, -1e300, 1e300)
    distinct = np.sort(numbers)
    distinct = distinct[np.append(True, distinct[1:] != distinct[:-1])[: len(distinct)]]
    index = np.searchsorted(distinct, numbers)
    apart = np.diff(distinct) > _SAME * np.abs(distinct[1:])
    labels: Ints = np.append(0, np.cumsum(apart))[index]
    return labels
