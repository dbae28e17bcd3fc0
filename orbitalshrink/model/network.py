"""Recognising flow conservation in a matrix."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, components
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
    rows, outside = integer_rows(model), model.rows
    entries = rows.matrix.tocsc().tocoo()
    if (np.abs(entries.data) != 1).any() or not rows.exact.all():
        return None
    # Vertex 2r is row r as it stands, 2r + 1 its negation. An edge joins two that give a column opposite signs.
    positive = 2 * entries.row.astype(np.int64) + (entries.data < 0)
    second = np.flatnonzero(entries.col[1:] == entries.col[:-1]) + 1
    one, other = positive[second - 1], positive[second] ^ 1
    kept, negated = components(2 * outside, np.append(one, one ^ 1), np.append(other, other ^ 1)).reshape(-1, 2).T
    if (kept == negated).any():
        return None
    flip = negated < kept
    leaves = (entries.data > 0) != flip[entries.row]
    tails, heads = np.full((2, model.columns), outside)
    tails[entries.col[leaves]], heads[entries.col[~leaves]] = entries.row[leaves], entries.row[~leaves]
    return Network(tails, heads, np.where(flip, -rows.upper, rows.lower), np.where(flip, -rows.lower, rows.upper))
