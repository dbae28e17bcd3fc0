"""A staffing without outer columns, for the annealing: each row may be missed, at the cost of making up for it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, Matrix

from .staffing import Staffing


class SoftRows(NamedTuple):
    """`costs` and `entries` have a line for each arc of each crew.

    Each row has a lower and an upper one of the `sides`, and `penalties` for a unit below and above them.
    """

    costs: Floats
    entries: Matrix
    sides: Floats
    penalties: Floats


def soft_rows(staffing: Staffing) -> SoftRows:
    """An estimate: an outer column counts as if it served each of its rows alone, and without limit."""
    outer = staffing.outer
    costs = np.concatenate([crew.costs for crew in staffing.crews])
    entries = sparse.vstack([crew.entries for crew in staffing.crews]).tocsr()
    sides = np.column_stack([outer.row_lower, outer.row_upper])

    # A column that only adds up arcs, as coverage does, is replaced by them in its other rows and in the costs.
    rows, totals, factors = _totals(outer)
    definitions = sparse.csr_array((factors, (rows, totals)), shape=outer.matrix.shape)
    is_other_row = 1.0 - np.isin(np.arange(outer.rows), rows)
    other_rows = sparse.diags_array(is_other_row) @ outer.matrix
    costs = costs + entries @ (definitions @ outer.costs)
    entries = entries + entries @ definitions @ other_rows.T
    # The row that defined it now keeps the arcs within its bounds.
    bounds = np.column_stack([outer.lower, outer.upper])[totals]
    sides[rows] = np.sort(bounds / factors[:, None], axis=1)

    at_rest, penalties = _slack(outer, totals)
    return SoftRows(costs, sparse.csr_array(entries), sides - at_rest[:, None], penalties)


def _totals(outer: Model) -> tuple[Ints, Ints, Floats]:
    """Rows that equate one outer column with a multiple of their arcs: the rows, their columns, and the factors."""
    matrix = outer.matrix.tocoo()
    has_one_column = np.diff(outer.matrix.indptr) == 1
    defines = has_one_column & (outer.row_lower == 0) & (outer.row_upper == 0)
    found = np.flatnonzero(defines[matrix.row])
    _, first_for_column = np.unique(matrix.col[found], return_index=True)
    found = found[first_for_column]
    return matrix.row[found].astype(np.int64), matrix.col[found].astype(np.int64), -1 / matrix.data[found]


def _slack(outer: Model, totals: Ints) -> tuple[Floats, Floats]:
    """The other columns rest as near to 0 as they may.

    For each row: what they add to it there, and the least that they charge for raising and lowering it by a unit.
    """
    matrix = outer.matrix.tocoo()
    is_slack = ~np.isin(matrix.col, totals)
    rows, columns, values = matrix.row[is_slack], matrix.col[is_slack], matrix.data[is_slack]
    resting = np.clip(0, outer.lower, outer.upper)
    at_rest = np.bincount(rows, values * resting[columns], outer.rows).astype(np.float64)
    penalties = np.full((outer.rows, 2), np.inf)
    for direction, has_room in ((1, outer.upper > resting), (-1, outer.lower < resting)):
        movable = has_room[columns]
        lowers_row = (direction * values[movable] < 0).astype(np.int64)
        unit_costs = direction * outer.costs[columns[movable]] / np.abs(values[movable])
        np.minimum.at(penalties, (rows[movable], lowers_row), np.maximum(unit_costs, 0))
    return at_rest, penalties
