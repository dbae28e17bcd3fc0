"""Telling a block's flow from its other rows. A wrong guess here costs a match, and nothing else."""

from graphlib import CycleError, TopologicalSorter

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Ints, Matrix, as_network, owners

from .shift_graph import ShiftGraph, graph_of

_ROUNDS = 6  # Of replacing columns that are sums of others.
_SIDE_ROWS = 500  # The most balanced rows that are set aside as no nodes.


def balanced_rows(model: Model) -> Bools:
    """Rows that equate one sum of columns with another."""
    matrix = model.matrix
    lengths = np.diff(matrix.indptr)
    row = owners(matrix.indptr)
    differs_from_first = np.abs(matrix.data) != np.abs(matrix.data[matrix.indptr[row]])
    is_even = np.bincount(row, differs_from_first, model.rows) == 0
    positives = np.bincount(row, matrix.data > 0, model.rows)
    has_both_signs = (positives > 0) & (positives < lengths)
    return np.asarray(_equals_zero(model) & is_even & has_both_signs)


def network_in(block: Model) -> tuple[ShiftGraph, Ints, Matrix] | None:
    """A graph, the column of each arc, and what turns a flow into all columns. Each solution is a sum of its paths."""
    arcs = _alive(block)
    expansion = sparse.csr_array(sparse.eye_array(block.columns, format="csr")[:, arcs])
    nodes = _balanced(block.matrix[np.flatnonzero(_equals_zero(block))] @ expansion)
    for _ in range(_ROUNDS):
        kept, substitution = _without_sums(nodes)
        if len(kept) == len(arcs):
            break
        arcs = arcs[kept]
        expansion = expansion @ substitution
        nodes = _balanced(nodes @ substitution)
    nodes = _without_side_rows(nodes)
    network = as_network(Model(nodes, row_lower=0, row_upper=0, integer=True))
    if network is None:
        return None
    opened = _opened(network.tails, network.heads, outside=nodes.shape[0])
    if opened is None:
        return None
    graph, on_paths = opened
    return (graph, arcs[on_paths], expansion[:, on_paths]) if len(graph) else None


def _equals_zero(model: Model) -> Bools:
    return np.asarray((model.row_lower == 0) & (model.row_upper == 0))


def _alive(block: Model) -> Ints:
    """Without the columns that must be 0, such as arcs from a state that cannot be reached so early."""
    equations = block.matrix[np.flatnonzero(_equals_zero(block))]
    positive = (equations > 0).astype(np.float64)
    negative = (equations < 0).astype(np.float64)
    alive = block.upper > 0
    while True:
        # No column is negative, so terms of one sign add up to 0 only if all are 0.
        is_one_sided = (positive @ alive > 0) != (negative @ alive > 0)
        dead = alive & (is_one_sided @ (positive + negative) > 0)
        if not dead.any():
            return np.flatnonzero(alive)
        alive = alive & ~dead


def _without_side_rows(nodes: Matrix) -> Matrix:
    """An arc is in the rows of two nodes at most. The row with the most columns that are in more goes first."""
    for _ in range(_SIDE_ROWS):
        is_crowded = np.bincount(nodes.indices, minlength=nodes.shape[1]) > 2
        crowding = abs(nodes) @ is_crowded
        if not crowding.any():
            break
        nodes = nodes[np.delete(np.arange(len(crowding)), crowding.argmax())]
    return nodes


def _balanced(matrix: Matrix) -> Matrix:
    model = Model(matrix, row_lower=0, row_upper=0)
    return sparse.csr_array(model.matrix[np.flatnonzero(balanced_rows(model))].sign())


def _without_sums(nodes: Matrix) -> tuple[Ints, Matrix]:
    """The columns that stay, and all columns in terms of them. One that is alone on its side of a row is a sum.

    Such a column goes if others in its row are in too many rows for a network: first those that are in no other row.
    """
    entries, width = nodes.tocoo(), nodes.shape[1]
    row, column = entries.row, entries.col
    side = 2 * row + (entries.data > 0)
    is_alone = np.bincount(side)[side] == 1
    degrees = np.bincount(column, minlength=width)[column]
    in_crowded_row = np.bincount(row, degrees > 2)[row] > 0
    wanted = is_alone & in_crowded_row & (degrees == 1)
    if not wanted.any():
        wanted = is_alone & in_crowded_row & (degrees == 2)
    sums: dict[int, list[int]] = {}
    summed: set[int] = set()
    for at in np.flatnonzero(wanted):
        terms = nodes.indices[nodes.indptr[row[at]] : nodes.indptr[row[at] + 1]].tolist()
        if column[at] not in summed and sums.keys().isdisjoint(terms):
            sums[int(column[at])] = [term for term in terms if term != column[at]]
            summed.update(terms)
    kept = np.setdiff1d(np.arange(width), list(sums)).astype(np.int64)
    pairs = [(each, term) for each in range(width) for term in sums.get(each, [each])]
    expanded, in_terms_of = np.array(pairs).reshape(-1, 2).T
    expansion = sparse.csr_array((np.ones(len(pairs)), (expanded, in_terms_of)), shape=(width, width))
    return kept, expansion[:, kept]


def _opened(tails: Ints, heads: Ints, outside: int) -> tuple[ShiftGraph, Ints] | None:
    """From the outside to the outside. A circulation is cut open at a node that all its cycles pass."""
    gates, sink = {outside}, outside + 1
    while gates:
        gate = gates.pop()
        starts = np.where(tails == gate, outside, tails)
        ends = np.where(np.isin(heads, [gate, outside]), sink, heads)
        # The outside is the source: it comes before all nodes, and the sink after them.
        predecessors = {node: [outside] for node in range(outside)} | {sink: list(range(sink))}
        sorter = TopologicalSorter[int](predecessors)
        for tail, head in zip(starts.tolist(), ends.tolist(), strict=True):
            sorter.add(head, tail)
        try:
            rank = np.argsort(list(sorter.static_order()))
        except CycleError as error:  # The gate is on every cycle, so each failure rules out more nodes.
            cycle = set(error.args[1])
            gates = cycle if gate == outside else gates & cycle
        else:
            return graph_of(rank[starts], rank[ends], sink)
    return None
