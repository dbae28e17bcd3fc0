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
_REFINEMENTS = 2  # How often the colours are refined to find the direction of a row.
_WEIGHT_RANGE = 2**20  # Of the random weights of colours. Their sums stay exact.
_HUGE_SIDE, _HUGE_NUMBER = 1e30, 1e300  # They stand for infinity where two infinities would cancel to a NaN.


class NormalForm:
    """Vertices are the columns, then the rows, then those that `incidence` adds, which count as rows here.

    Equal labels and colours mean equal numbers.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        rows = incidence(model)
        row = owners(rows.start)
        vertices = np.arange(model.columns + len(rows.lower))
        start, neighbour, entry = _both_ways(rows, row, model)
        colours = classes(model.costs, model.lower, model.upper, model.integer)
        signs, sizes = _signs_and_sizes(rows, row)
        finer = np.pad(colours + 1, (0, len(rows.lower)))
        # A balance of flows looks the same when negated. The colours of its columns decide, refined if need be.
        for refinements_left in range(_REFINEMENTS, -1, -1):
            signs = _decided_by_colours(signs, rows, row, finer)
            # Until the last try, a row without a direction shows only the sizes of its entries.
            undirected = (signs == 0)[row] & (refinements_left > 0)
            self._row_factors = np.where(signs, signs, 1.0) / sizes
            values = rows.values * self._row_factors[row]
            labels = _labels(np.where(undirected, np.abs(values), values))
            lower, upper = np.sort([rows.lower * self._row_factors, rows.upper * self._row_factors], axis=0)
            row_colours = classes(_labels(lower), _labels(upper), *rows.traits) + model.columns
            self._given = Graph(start, neighbour, labels[entry], np.append(colours, row_colours), vertices)
            if not undirected.any():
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
        graph = self._given
        moved, images = permutation.on_vertices(self.model.columns)
        is_bijection = np.array_equal(np.sort(moved), np.sort(images))
        if not is_bijection or (graph.colours[moved] != graph.colours[images]).any():
            return False
        return kernels.keeps_edges(graph.start, graph.neighbour, graph.label, moved, images)


def _both_ways(rows: Incidence, row: Ints, model: Model) -> tuple[Ints, Ints, Ints]:
    """Adjacency lists with two edges for each entry: where the lists start, each edge's head, and its entry."""
    size = model.columns + len(rows.lower)
    count = len(row)
    tails = np.append(rows.ends, row + model.columns)
    heads = np.roll(tails, count)
    entry = np.tile(np.arange(count), 2)
    # Conversion to compressed rows is a counting sort.
    lists = sparse.csr_array((entry, (tails, heads)), shape=(size, size))
    return lists.indptr.astype(np.int64), lists.indices.astype(np.int64), lists.data


def _signs_and_sizes(rows: Incidence, row: Ints) -> tuple[Floats, Floats]:
    """Each row's direction by a rule that ignores the columns' order, or 0; and the size of its largest coefficient."""
    data = rows.values
    count = len(rows.lower)
    highest, lowest = np.zeros(count), np.zeros(count)
    np.maximum.at(highest, row, data)
    np.minimum.at(lowest, row, data)
    sides = np.clip(rows.lower, -_HUGE_SIDE, None) + np.clip(rows.upper, None, _HUGE_SIDE)
    # Negating a row negates each vote. The first that is not 0 decides.
    votes = [-sides, np.bincount(row, np.sign(data), count), highest + lowest]
    signs = np.select([vote != 0 for vote in votes], [np.sign(vote) for vote in votes])
    size = np.maximum(highest, -lowest)
    return signs, np.where(size > 0, size, 1.0)


def _decided_by_colours(signs: Floats, rows: Incidence, row: Ints, colours: Ints) -> Floats:
    """The signs, where each 0 has gone to a vote of the row's entries, with a random weight for each colour."""
    undecided = signs == 0
    if not undecided.any():
        return signs
    weight_of_colour = np.random.default_rng(0).integers(_WEIGHT_RANGE, size=colours.max() + 1)
    votes = np.bincount(row, np.sign(rows.values) * weight_of_colour[colours[rows.ends]], len(signs))
    return np.where(undecided, np.sign(votes), signs)


def _labels(numbers: Floats) -> Ints:
    """Ascending labels, the same for numbers that differ only by the error of printing."""
    numbers = np.clip(numbers, -_HUGE_NUMBER, _HUGE_NUMBER)
    ascending = np.sort(numbers)
    is_new = np.append(True, ascending[1:] != ascending[:-1])
    distinct = ascending[is_new[: len(ascending)]]
    index = np.searchsorted(distinct, numbers)
    apart = np.diff(distinct) > _SAME * np.abs(distinct[1:])
    labels: Ints = np.append(0, np.cumsum(apart))[index]
    return labels
