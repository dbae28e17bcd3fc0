"""A model with its rows brought to one scale and direction, so that neither hides a symmetry."""

from functools import cached_property

import numpy as np
from scipy import sparse

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats, Ints, classes, first_members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.symmetry.coloured_graph import Graph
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
        row, vertices = owners(rows.start), model.columns + len(rows.lower)
        start, neighbour, entry = _both_ways(rows, row, model)
        colours = classes(model.costs, model.lower, model.upper, model.integer)
        signs, sizes = _signs_and_sizes(rows, row)
        finer = np.pad(colours + 1, (0, len(rows.lower)))
        # A balance of flows looks the same when negated. The colours of its columns decide, refined if need be.
        for refinements_left in range(_REFINEMENTS, -1, -1):
            if (open_ := signs == 0).any():
                weights = np.random.default_rng(0).integers(2**20, size=finer.max() + 1)[finer[rows.ends]]
                signs[open_] = np.sign(np.bincount(row, np.sign(rows.values) * weights, len(signs)))[open_]
            blind = (signs == 0)[row] & (refinements_left > 0)
            self._row_factors = np.where(signs, signs, 1.0) / sizes
            values = rows.values * self._row_factors[row]
            labels = _labels(np.where(blind, np.abs(values), values))
            sides = np.sort([rows.lower * self._row_factors, rows.upper * self._row_factors], axis=0)
            row_colours = classes(_labels(sides[0]), _labels(sides[1]), *rows.traits) + model.columns
            self._given = Graph(start, neighbour, labels[entry], np.append(colours, row_colours), np.arange(vertices))
            if not blind.any():
                break
            finer = self._given.refined().colours

    def graph(self) -> Graph:
        """The graph of the entries, coloured by its coarsest equitable partition. A linear model's is bipartite."""
        return self._refined

    @cached_property
    def _refined(self) -> Graph:
        return self._given.refined()

    def partition(self, vertex_classes: Ints) -> Partition:
        """Each row is scaled like the first of its class, so that integer rows add up to an integer row."""
        model = self.model
        rows = classes(vertex_classes[model.columns : model.columns + model.rows])
        factors = self._row_factors[: model.rows]
        return Partition(vertex_classes[: model.columns], rows, factors / factors[first_members(rows)[rows]])

    def is_symmetry(self, permutation: Permutation) -> bool:
        """Check a permutation against the model's own entries, independently of the search that found it."""
        graph, (moved, images) = self._given, permutation.on_vertices(self.model.columns)
        if not np.array_equal(np.sort(moved), np.sort(images)) or (graph.colours[moved] != graph.colours[images]).any():
            return False
        return kernels.keeps_edges(graph.start, graph.neighbour, graph.label, moved, images)


def _both_ways(rows: Incidence, row: Ints, model: Model) -> tuple[Ints, Ints, Ints]:
    """Adjacency lists with two edges for each entry: where the lists start, each edge's head, and its entry."""
    size, count = model.columns + len(rows.lower), len(row)
    ends = np.append(rows.ends, row + model.columns)
    # Conversion to compressed rows is a counting sort.
    lists = sparse.csr_array((np.tile(np.arange(count), 2), (ends, np.roll(ends, count))), shape=(size, size))
    return lists.indptr.astype(np.int64), lists.indices.astype(np.int64), lists.data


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
