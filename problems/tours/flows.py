"""Resources from columns that hold a load on each arc, of which each customer takes its demand."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from orbitalshrink.toolbox import Bools, Floats, Ints, Matrix, owners, row_maxima

from .arcs import Arcs
from .fleet import Resource
from .potentials import Found
from .rows import Rows, room


class Flows:
    """A load is a column that is 0 unless one of its arcs is driven. Each arc opens one load at most."""

    def __init__(self, arcs: Arcs, rows: Rows) -> None:
        self._arcs = arcs
        opens, self._capacities = _gates(arcs, rows)
        is_load = np.diff(opens.indptr) > 0
        others = rows.on_others
        strays = np.bincount(owners(others.indptr), ~is_load[others.indices], len(rows.limits))
        sizes = row_maxima(others.indptr, np.abs(others.data), 1.0)
        is_even = -row_maxima(others.indptr, -np.abs(others.data)) == sizes
        chosen = np.flatnonzero((rows.others > 1) & (strays == 0) & is_even)

        # For each row and arc: the sign of the load that the arc opens, and the arc's own entry.
        scale = sparse.diags_array(1 / sizes[chosen])
        signs, terms = sparse.csr_array(scale @ others[chosen] @ opens), sparse.csr_array(scale @ rows.on_arcs[chosen])
        self._signs, self._terms, self._limits = signs.tocsc(), terms.tocsc(), rows.limits[chosen] / sizes[chosen]
        self._node_of = _common_customers(sparse.csr_array(abs(signs) + abs(terms)), arcs)

    def of_vehicle(self, vehicle: int, is_arc: Bools) -> Iterator[Found]:
        """The load falls along a route or rises, by the direction that the vehicle happens to have."""
        arcs = self._arcs
        own = np.flatnonzero((arcs.vehicles == vehicle) & is_arc[arcs.tails, arcs.heads])
        if not self._node_of.any():
            return
        for is_falling, (tails, heads) in enumerate([(arcs.tails, arcs.heads), (arcs.heads, arcs.tails)]):
            demands = self._demands(own, tails[own], heads[own])
            if (least := demands[heads[own][heads[own] > 0]].min()) < 0:
                continue
            # What all customers of a route take must have been on its first arc.
            capacity = self._capacities[own[tails[own] == 0]].max(initial=0)
            use = np.tile(np.maximum(demands, 0), (arcs.nodes, 1))
            resource = Resource.of_a_sum(use.T if is_falling else use, capacity + room(capacity))
            yield Found(resource, float(least) - 10 * room(capacity), bool(is_falling))

    def _demands(self, own: Ints, tails: Ints, heads: Ints) -> Floats:
        """By how much the load into each customer must exceed the load out of it. Minus infinity if no row says so."""
        signs, terms = self._signs[:, own].tocsr(), self._terms[:, own].tocsr()
        demands = np.full(self._arcs.nodes, -np.inf)
        for row in np.flatnonzero((np.diff(signs.indptr) > 0) & (self._node_of > 0)).tolist():
            node, sign, term = self._node_of[row], _line(signs, row), _line(terms, row)
            is_in, is_out = heads == node, tails == node
            # An arc without a load counts as one with the load 0.
            is_loaded = self._capacities[own] > 0
            is_balance = (sign[is_in & is_loaded] == -1).all() and (sign[is_out & is_loaded] == 1).all()
            if is_in.any() and is_out.any() and is_balance:
                demand = term[is_in].min() + term[is_out].min() - self._limits[row]
                demands[node] = max(demands[node], demand)
        return demands


def _line(matrix: Matrix, row: int) -> Floats:
    line, span = np.zeros(matrix.shape[1]), slice(*matrix.indptr[row : row + 2])
    line[matrix.indices[span]] = matrix.data[span]
    return line


def _gates(arcs: Arcs, rows: Rows) -> tuple[Matrix, Floats]:
    """A line for each column, with a 1 for each arc that opens it as a load. And the most that each arc can carry."""
    on_arcs = rows.on_arcs
    chosen = np.flatnonzero((rows.others == 1) & (rows.limits == 0) & (row_maxima(on_arcs.indptr, on_arcs.data) < 0))
    columns, factors = rows.first_other(chosen)
    is_gate = (factors > 0) & (rows.lower[columns] >= 0)
    columns, first = np.unique(columns[is_gate], return_index=True)
    gates = sparse.csr_array(sparse.diags_array(-1 / factors[is_gate][first]) @ on_arcs[chosen[is_gate][first]])

    # A level that is 0 unless its customer is visited has arcs to many nodes.
    gate = owners(gates.indptr)
    is_kept = arcs.share_one_pair(gates)[gate]
    arc = gates.indices[is_kept]
    if np.bincount(arc).max(initial=0) > 1:
        is_kept, arc = np.zeros(len(gate), dtype=bool), arc[:0]
    opens = sparse.csr_array((np.ones(len(arc)), (columns[gate[is_kept]], arc)), (len(rows.lower), len(arcs.columns)))
    return opens, np.bincount(arc, gates.data[is_kept], len(arcs.columns)).astype(float)


def _common_customers(holds: Matrix, arcs: Arcs) -> Ints:
    """For each line, the customer that all its arcs touch, or 0. A visit there leaves only two of them driven."""
    row, arc = owners(holds.indptr), holds.indices
    ends = np.append(arcs.tails[arc], arcs.heads[arc])
    touches = sparse.csr_array((1.0 * (ends > 0), (np.tile(row, 2), ends)), (holds.shape[0], arcs.nodes)).toarray()
    return np.where(touches.max(axis=1, initial=0) >= np.diff(holds.indptr), touches.argmax(axis=1), 0)
