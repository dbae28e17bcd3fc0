"""Recognising flow conservation in a matrix."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, components
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model


@dataclass(frozen=True)
class Network:
    """Columns as arcs and rows as nodes, each with limits on outflow less inflow. One more node stands for outside."""

    tails: Ints
    heads: Ints
    least: Floats
    most: Floats


def as_network(model: Model) -> Network | None:
    """The network of an integer model whose rows, scaled, have at most one 1 and one -1 in each column."""
    if not model.integer.all() or np.bincount(model.matrix.indices).max(initial=0) > 2:
        return None
    rows = integer_rows(model)
    entries = rows.matrix.tocsc().tocoo()
    if (np.abs(entries.data) != 1).any() or not rows.exact.all():
        return None
    negate = _rows_to_negate(entries, model.rows)
    if negate is None:
        return None

    outside = model.rows
    tails, heads = np.full((2, model.columns), outside)
    leaves = (entries.data > 0) != negate[entries.row]
    tails[entries.col[leaves]] = entries.row[leaves]
    heads[entries.col[~leaves]] = entries.row[~leaves]
    least = np.where(negate, -rows.upper, rows.lower)
    most = np.where(negate, -rows.lower, rows.upper)
    return Network(tails, heads, least, most)


def _rows_to_negate(entries: "sparse.coo_array[np.float64]", rows: int) -> Bools | None:
    """Which rows to negate so that no column has two entries of one sign. The entries are sorted by column."""
    # Vertex 2r is row r as it stands, 2r + 1 its negation. An edge joins two that give a column opposite signs.
    positive_at = 2 * entries.row.astype(np.int64) + (entries.data < 0)
    negative_at = positive_at ^ 1
    second = np.flatnonzero(entries.col[1:] == entries.col[:-1]) + 1
    first = second - 1
    ends = np.append(positive_at[first], negative_at[first])
    other_ends = np.append(negative_at[second], positive_at[second])
    as_it_stands, negated = components(2 * rows, ends, other_ends).reshape(-1, 2).T
    if (as_it_stands == negated).any():  # Some row would have to be both.
        return None
    return np.asarray(negated < as_it_stands)
