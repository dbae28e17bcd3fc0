"""Telling a block's flow from its other rows. A wrong guess here costs a match, and nothing else."""

from graphlib import CycleError, TopologicalSorter

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Ints, Matrix, as_network

from .shift_graph import ShiftGraph, graph_of

_ROUNDS, _SIDE_ROWS = 6, 500  # How many are tried.


def balanced_rows(model: Model) -> Bools:
    """Rows that equate one sum of columns with another."""
    matrix = model.matrix
    row = np.repeat(np.arange(model.rows), sizes := np.diff(matrix.indptr))
    uneven = np.bincount(row, np.abs(matrix.data) != np.abs(matrix.data[matrix.indptr[row]]), model.rows) > 0
    positive = np.bincount(row, matrix.data > 0, model.rows)
    return np.asarray((model.row_lower == 0) & (model.row_upper == 0) & ~uneven & (positive > 0) & (positive < sizes))


def network_in(block: Model) -> tuple[ShiftGraph, Ints, Matrix] | None:
    """A graph, the column of each arc, and what turns a flow into all columns. Each solution is a sum of its paths."""
    arcs = _alive(block)
    expansion = sparse.csr_array(sparse.eye_array(block.columns, format="csr")[:, arcs])
    nodes = _balanced(block.matrix[np.flatnonzero((block.row_lower == 0) & (block.row_upper == 0))] @ expansion)
    for _ in range(_ROUNDS):
        kept, step = _without_sums(nodes)
        if len(kept) == len(arcs):
            break
        arcs, expansion, nodes = arcs[kept], expansion @ step, _balanced(nodes @ step)
    for _ in range(_SIDE_ROWS):
        if not (crowded := abs(nodes) @ (np.bincount(nodes.indices, minlength=len(arcs)) > 2)).any():
            break
        nodes = nodes[np.delete(np.arange(len(crowded)), crowded.argmax())]
    if (network := as_network(Model(nodes, row_lower=0, row_upper=0, integer=True))) is None:
        return None
    if (found := _opened(network.tails, network.heads, nodes.shape[0])) is None or not len(found[0]):
        return None
    return found[0], arcs[found[1]], expansion[:, found[1]]


def _alive(block: Model) -> Ints:
    """Without the columns that must be 0, such as arcs from a state that cannot be reached so early."""
    alive, zero = block.upper > 0, block.matrix[np.flatnonzero((block.row_lower == 0) & (block.row_upper == 0))]
    positive, negative = (zero > 0).astype(np.float64), (zero < 0).astype(np.float64)
    while (dead := alive & (((positive @ alive > 0) != (negative @ alive > 0)) @ (positive + negative) > 0)).any():
        alive = alive & ~dead
    return np.flatnonzero(alive)


def _balanced(matrix: Matrix) -> Matrix:
    model = Model(matrix, row_lower=0, row_upper=0)
    return sparse.csr_array(model.matrix[np.flatnonzero(balanced_rows(model))].sign())


def _without_sums(nodes: Matrix) -> tuple[Ints, Matrix]:
    """The columns that stay, and all columns in terms of them. One that is alone on its side of a row is a sum.

    Such a column goes if others in its row are in too many rows for a network: first those that are in no other row.
    """
    entries, width = nodes.tocoo(), nodes.shape[1]
    row, column = entries.row, entries.col
    side, degrees = 2 * row + (entries.data > 0), np.bincount(column, minlength=width)[column]
    alone, crowded = np.bincount(side)[side] == 1, np.bincount(row, degrees > 2)[row] > 0
    wanted = alone & crowded & (degrees == 1)
    sums: dict[int, list[int]] = {}
    summed: set[int] = set()
    for at in np.flatnonzero(wanted if wanted.any() else alone & (degrees == 2) & crowded):
        terms = nodes.indices[nodes.indptr[row[at]] : nodes.indptr[row[at] + 1]].tolist()
        if column[at] not in summed and sums.keys().isdisjoint(terms):
            sums[int(column[at])] = [term for term in terms if term != column[at]]
            summed.update(terms)
    kept = np.setdiff1d(np.arange(width), list(sums)).astype(np.int64)
    places = np.array([(each, term) for each in range(width) for term in sums.get(each, [each])]).reshape(-1, 2).T
    expansion = sparse.csr_array((np.ones(places.shape[1]), (places[0], places[1])), shape=(width, width))
    return kept, expansion[:, kept]


def _opened(tails: Ints, heads: Ints, outside: int) -> tuple[ShiftGraph, Ints] | None:
    """From the outside to the outside. A circulation is cut open at a node that all its cycles pass."""
    gates, sink = {outside}, outside + 1
    while gates:
        gate = gates.pop()
        starts, ends = np.where(tails == gate, outside, tails), np.where(np.isin(heads, [gate, outside]), sink, heads)
        sorter = TopologicalSorter[int]({node: [outside] for node in range(outside)} | {sink: list(range(sink))})
        for tail, head in zip(starts.tolist(), ends.tolist(), strict=True):
            sorter.add(head, tail)
        try:
            rank = np.argsort(list(sorter.static_order()))
        except CycleError as error:  # The gate is on every cycle, so each failure rules out more nodes.
            gates = set(error.args[1]) if gate == outside else gates & set(error.args[1])
        else:
            return graph_of(rank[starts], rank[ends], sink)
    return None
