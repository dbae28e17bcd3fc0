"""A modeller's own rows against symmetry, such as "no bin is fuller than the one before".

They hide the blocks. Leaving them out gives a relaxation, and sorting the blocks of a solution restores them.
"""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members, owners, row_maxima, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.structure.blocks import Blocks, Kind
from orbitalshrink.symmetry.blocks import find_blocks
from orbitalshrink.symmetry.normal_form import NormalForm

_ROUNDS = 5  # Of narrowing down the suspects.
# No proof rests on these: leaving rows out is always a relaxation, and each sorted solution is checked.
_CANCELLED = 1e-12  # Entries cancel if their sum is this small beside their sizes.
_COEFFICIENT_DIGITS = 9  # Measures that agree to so many decimals are the same.
_VALUE_DIGITS = 11  # Blocks whose measures agree to so many decimals are tied.


@dataclass(frozen=True)
class _Order:
    """Rows that say no more than: along `places`, these measures of the kind's blocks do not grow."""

    kind: Kind
    measures: Floats
    places: Ints


def blocks_behind_ordering(model: Model, least_share: float) -> tuple[Reduction, Blocks] | None:
    """The model without its ordering rows, and its blocks."""
    if (found := without_ordering(model, least_share=least_share)) is not None:
        return found
    blocks = find_blocks(model, least_share)
    return None if blocks is None else (Reduction(model), blocks)


def without_ordering(
    model: Model, among: Bools | bool = True, least_share: float = 0.0
) -> tuple[Reduction, Blocks] | None:
    """The same, but None unless some of these rows are ordering rows."""
    suspects = _suspects(model, among)
    if not suspects.any():
        return None
    relaxed = without_rows(model, suspects)
    blocks = find_blocks(relaxed, least_share)
    orders = None if blocks is None else _orders(model, np.flatnonzero(suspects), blocks)
    if blocks is None or orders is None:
        return None
    return Reduction(relaxed, lambda values: _sorted(values, orders)), blocks


def _suspects(model: Model, among: Bools | bool) -> Bools:
    """Rows that compare like with like: columns that the other rows cannot tell apart cancel out in them."""
    lower, upper = model.row_lower, model.row_upper
    compares_with_zero = ((lower == 0) & np.isinf(upper)) | (np.isinf(lower) & (upper == 0))
    colours = classes(model.costs, model.lower, model.upper, model.integer)
    suspects = among & compares_with_zero & _cancelling(model, colours)
    for _ in range(_ROUNDS):
        if not suspects.any():
            break
        colours = NormalForm(without_rows(model, suspects)).graph().colours
        remaining = suspects & _cancelling(model, colours)
        if remaining.sum() == suspects.sum():
            break
        suspects = remaining
    return np.asarray(suspects)


def _cancelling(model: Model, colours: Ints) -> Bools:
    """The rows in which the entries of each colour add up to 0."""
    matrix = model.matrix
    row = owners(matrix.indptr)
    group = classes(row, colours[matrix.indices])
    totals = np.bincount(group, matrix.data)
    sizes = np.bincount(group, np.abs(matrix.data))
    uneven = np.abs(totals) > _CANCELLED * sizes
    has_entries = np.diff(matrix.indptr) > 0
    cancelling: Bools = has_entries & (np.bincount(row, uneven[group], model.rows) == 0)
    return cancelling


def _orders(model: Model, rows: Ints, blocks: Blocks) -> list[_Order] | None:
    """None unless every row compares two blocks of one kind by one measure, and all agree on an order of places."""
    matrix = model.matrix[rows]
    signs = np.where(model.row_lower[rows] == 0, 1, -1)
    # Each row now reads `... >= 0`, and its largest entry has the size 1.
    matrix = scaled(matrix, rows=signs / row_maxima(matrix.indptr, abs(matrix.data)))
    orders = []
    entries_in_blocks = 0
    for kind in blocks.kinds:
        entries = matrix[:, kind.columns.ravel()]
        entries_in_blocks += entries.nnz
        if not entries.nnz:
            continue
        comparisons = _comparisons(kind, entries)
        order = None if comparisons is None else _order(kind, *comparisons)
        if order is None:
            return None
        orders.append(order)
    return orders if entries_in_blocks == matrix.nnz else None


def _comparisons(kind: Kind, entries: sparse.csr_array) -> tuple[Ints, Floats] | None:
    """Each row as a pair of blocks and a measure by which the first is no smaller. None if some row says more."""
    pairs, measures = [], []
    for row in np.flatnonzero(np.diff(entries.indptr)):
        by_block = entries[[row]].toarray().reshape(kind.columns.shape)
        pair = np.flatnonzero(by_block.any(axis=1))
        if len(pair) != 2:
            return None
        first, second = by_block[pair]
        if not np.allclose(first, -second, rtol=_CANCELLED, atol=0):
            return None
        leading_entry = first[np.flatnonzero(first)[0]]
        if leading_entry < 0:
            pair = pair[::-1]
        pairs.append(pair)
        measures.append(by_block[pair[0]])
    return np.array(pairs), np.array(measures)


def _order(kind: Kind, pairs: Ints, measures: Floats) -> _Order | None:
    """With one measure, sorting always works. With two, such as use and load, the solution check has the last word."""
    which = classes(*np.round(measures, _COEFFICIENT_DIGITS).T)
    if which.max() > 1:
        return None
    sorter: TopologicalSorter[int] = TopologicalSorter({block: [] for block in range(kind.count)})
    for before, after in pairs.tolist():
        sorter.add(after, before)
    try:
        places = np.array(list(sorter.static_order()))
    except CycleError:
        return None
    return _Order(kind, measures[first_members(which)], places)


def _sorted(values: Floats, orders: list[_Order]) -> Floats:
    values = values.copy()
    for order in orders:
        by_block = values[order.kind.columns]
        measured = np.round(order.measures @ by_block.T, _VALUE_DIGITS)
        largest_first = np.lexsort(-measured)
        values[order.kind.columns[order.places]] = by_block[largest_first]
    return values
