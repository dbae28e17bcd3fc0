"""Items that no two of can share a block, as in colouring: a bound from a clique, and a SAT search from there."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Ints, owners, scaled
from orbitalshrink.model.cuts import Cut, with_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import Propagator
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.work import spend
from orbitalshrink.structure.items import without_overlaps
from orbitalshrink.structure.roles import Structure

_MOST_ITEMS = 3000
_ROWS_AN_ITEM = 0.25  # With fewer, the items clash by their weights, on which clause learning is poor.
_CLIQUE_STARTS, _FOR_ALL_STARTS = 200, 300  # With more items than the latter, there are fewer starts.
# So many items after the clique open the blocks in their order. Further rows would cost more than they save.
_PRECEDING = 25


@dataclass(frozen=True, eq=False)
class Colouring:
    """The model's only cost is one `price` for each of its like blocks that holds any of these items.

    `places` has a line for each item, which is in exactly one block. The first `clique` items all clash.
    """

    model: Model
    price: float
    places: Ints
    switches: Ints
    clique: int

    def within(self, blocks: int) -> Model:
        """It has a mirror image of each solution that pays for so many blocks at most, and no costs.

        Sort the blocks by their first items, and the paid ones before the rest. Then an item is in a block only if an
        earlier one is in the block before.
        """
        model, places = self.model, self.places
        position, block = np.indices(places.shape)
        is_closed = (block > position) | (block >= blocks) | ((position < self.clique) & (block != position))
        upper = model.upper.copy()
        upper[places[is_closed]] = upper[self.switches[blocks:]] = 0
        rows = [
            Cut({int(places[item, opened]): 1.0} | dict.fromkeys(places[:item, opened - 1].tolist(), -1.0), upper=0)
            for item in range(self.clique, min(len(places), self.clique + _PRECEDING))
            for opened in range(self.clique + 1, min(blocks, item + 1))
        ]
        return with_rows(replace(model, upper=upper, costs=np.zeros(model.columns)), rows)


def as_colouring(structure: Structure) -> Colouring | None:
    """None unless each block has one switch with a cost, and many pairs of items clash."""
    model, costly = structure.model, np.flatnonzero(structure.costs)
    if len(structure.kinds) > 1 or len(structure.outer) or len(costly) != 1 or not model.integer.all():
        return None
    columns, price = structure.kinds[0].columns[0], float(structure.costs[costly[0]])
    block = structure.block(0, structure.master.lower, structure.master.upper)
    is_switch = block.costs != 0
    if price < 0 or (block.lower != 0).any() or (block.upper[is_switch] != 1).any():
        return None
    items = structure.items
    items = without_overlaps(items.only((items.least == 1) & (items.most == 1) & (items.columns >= 0).all(axis=1)))
    if not 0 < len(items.rows) <= _MOST_ITEMS:
        return None

    own = np.argsort(columns)[np.sort(columns).searchsorted(items.columns[:, 0])]
    switched_off = replace(block, upper=np.where(is_switch, 0, block.upper))
    needs_the_switch = _taking(switched_off, 1.0)[:, own].count_nonzero(axis=0) > 0
    halves = _taking(block, 0.5)[:, own[needs_the_switch]]
    clashes = (halves.T @ halves).toarray() > 0
    np.fill_diagonal(clashes, False)
    if not clashes.any() or block.rows < _ROWS_AN_ITEM * len(clashes):
        return None
    order, clique = _clique_first(clashes)
    return Colouring(
        model, price, items.columns[needs_the_switch][order], structure.kinds[0].columns[:, is_switch].ravel(), clique
    )


def _taking(block: Model, share: float) -> "sparse.csr_array[np.float64]":
    """For each side of each row, a 1 for each column whose first unit takes more than this share of the room."""
    matrix = sparse.vstack([block.matrix, scaled(block.matrix, rows=-np.ones(block.rows))], format="csr")
    least, most = Propagator(block.matrix, block.integer).activities(block.lower, block.upper)
    room = np.append(block.row_upper - least, most - block.row_lower)[owners(matrix.indptr)]
    matrix.data[:] = matrix.data > share * room + FEASIBILITY * np.maximum(1, np.abs(matrix.data))
    matrix.eliminate_zeros()
    return sparse.csr_array(matrix)


def _clique_first(clashes: Bools) -> tuple[Ints, int]:
    """A large clique, and then each time the item that clashes with the most earlier ones. And the clique's size."""
    degrees = clashes.sum(axis=1)
    share = min(1, (_FOR_ALL_STARTS / len(degrees)) ** 2)
    starts = np.argsort(-degrees, kind="stable")[: math.ceil(_CLIQUE_STARTS * share)]
    cliques = [_greedy_clique(clashes, start) for start in starts.tolist()]
    order = max(cliques, key=lambda clique: (len(clique), degrees[clique].sum()))
    size = len(order)
    ranks = len(degrees) * clashes[order].sum(axis=0) + degrees
    while len(order) < len(degrees):
        ranks[order] = -1
        order.append(int(ranks.argmax()))
        ranks += len(degrees) * clashes[order[-1]]
    return np.array(order), size


def _greedy_clique(clashes: Bools, start: int) -> list[int]:
    clique, candidates = [start], np.flatnonzero(clashes[start])
    while len(candidates):
        spend(2e-5 + 3e-9 * len(candidates) ** 2)
        clique.append(int(candidates[clashes[np.ix_(candidates, candidates)].sum(axis=1).argmax()]))
        candidates = candidates[clashes[clique[-1], candidates]]
    return clique
