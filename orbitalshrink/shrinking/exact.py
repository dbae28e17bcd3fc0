"""Masters that need no slave, because every one of their points can be lifted by a formula.

A sum is spread evenly in a class of continuous columns, and in any way in a class of identical columns. Either way
each row becomes a function of the sums alone. If that function and the sides are the same for all rows of a class,
then each of them holds as soon as their sum does. Integer flows are spread evenly too, and then rounded.
Rows with expression trees hold at an even spread if the master has kept them all.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members
from orbitalshrink.model.constraints import ExpressionRow
from orbitalshrink.model.model import Model, in_constraints
from orbitalshrink.model.partition import Partition
from orbitalshrink.shrinking.flow_rounding import flow_rounding
from orbitalshrink.shrinking.master import Shrinking, scaled_sides
from orbitalshrink.shrinking.trees import keeps_all_expression_rows
from orbitalshrink.symmetry.normal_form import NormalForm

WayBack: TypeAlias = Callable[[Floats], Floats]

_SAME = 1e-12  # Rows of one class differ by the rounding error of their factors.


def way_back(shrinking: Shrinking) -> WayBack | None:
    """What turns every solution of the master into one of the model, at the same cost. None if nothing is known to."""
    model, column_class = shrinking.model, shrinking.partition.columns
    if not _open_to_exactness(model) or shrinking.partition.dropped.any():
        return None
    first = first_members(column_class)[column_class]
    unlike_bounds = (model.lower != model.lower[first]) | (model.upper != model.upper[first])

    # Classes whose sum cannot be spread evenly are filled in turn, unless some row tells their columns apart.
    uneven = shrinking.aggregate(1.0 * (unlike_bounds | _indivisible(model))) > 0
    if not model.linear and not _spreads_trees_evenly(model, column_class, uneven):
        return None
    entries = uneven_entries(model, column_class)
    told_apart = uneven & (np.bincount(column_class[entries.col], minlength=len(uneven)) > 0)
    in_turn = uneven & ~told_apart
    spread = partial(_spread, shrinking, in_turn[column_class])
    if not told_apart.any():
        return spread if _rows_agree(shrinking) else None

    # What is told apart must be a flow.
    if unlike_bounds.any():
        return None
    columns = told_apart[column_class]
    rows = np.bincount(entries.row, columns[entries.col], model.rows) > 0
    rounding = flow_rounding(shrinking, columns, rows)
    if rounding is None or not _rows_agree(shrinking):
        return None
    return lambda point: rounding(spread(point))


def exact_partition(model: Model, fixed: Sequence[int], max_classes: float) -> Partition | None:
    """The coarsest equitable partition that joins integer columns only if they are identical, unless it is too fine.

    It takes no group, and it exists even where the whole group's master is not exact.
    """
    if not _open_to_exactness(model):
        return None
    # Identical columns get the same sum to the last bit. Others hardly ever do, and `way_back` would notice.
    row_weights = np.sin(np.arange(1.0, model.rows + 1) ** 2)
    fingerprint = (row_weights @ model.matrix) * _indivisible(model)
    alone = np.zeros(model.columns)
    single = [*fixed, *np.flatnonzero(in_constraints(model) & model.integer).tolist()]
    alone[single] = np.arange(len(single)) + 1
    degrees = np.bincount(model.matrix.indices, minlength=model.columns)
    colours = classes(fingerprint, alone, degrees, model.costs, model.lower, model.upper)
    if colours.max(initial=0) + 1 > max_classes:
        return None
    form = NormalForm(model)
    graph = form.graph()
    colours = classes(graph.colours, np.pad(colours, (0, len(graph) - model.columns)))
    partition = form.partition(replace(graph, colours=colours).refined().colours)
    return partition if partition.column_classes <= max_classes else None


def uneven_entries(model: Model, column_class: Ints) -> "sparse.coo_array[np.float64]":
    """The entries whose row does not have the same coefficient for every column of their class."""
    entries = model.matrix.tocoo()
    cell = classes(entries.row, column_class[entries.col])
    first_value = entries.data[first_members(cell)][cell]
    equal_in_cell = np.bincount(cell, entries.data == first_value)
    class_size = np.bincount(column_class)
    uneven = equal_in_cell[cell] != class_size[column_class[entries.col]]
    return sparse.coo_array((entries.data[uneven], (entries.row[uneven], entries.col[uneven])), shape=entries.shape)


def _open_to_exactness(model: Model) -> bool:
    """What this file's arguments assume of a model. A sum of bounds can hide that one column's bounds cross."""
    has_only_trees = not model.products and all(isinstance(each, ExpressionRow) for each in model.constraints)
    return has_only_trees and bool((model.lower <= model.upper).all())


def _spreads_trees_evenly(model: Model, column_class: Ints, uneven: Bools) -> bool:
    is_spread_unevenly = (uneven & (np.bincount(column_class) > 1))[column_class]
    return not (is_spread_unevenly & in_constraints(model)).any() and keeps_all_expression_rows(model, column_class)


def _indivisible(model: Model) -> Bools:
    return model.integer & (model.lower < model.upper)


def _rows_agree(shrinking: Shrinking) -> bool:
    """Whether the scaled rows of each class have the same sides, and the same sum over each class of columns."""
    model, partition = shrinking.model, shrinking.partition
    first = first_members(partition.rows)[partition.rows]
    sides = scaled_sides(model, partition.row_factors)
    same_sides = np.allclose(sides, sides[:, first], rtol=_SAME, atol=0)

    entries = model.matrix.tocoo()
    terms = entries.data * partition.row_factors[entries.row]
    cells = entries.row, partition.columns[entries.col]
    shape = model.rows, partition.column_classes
    sums = sparse.csr_array((terms, cells), shape=shape)
    sizes = sparse.csr_array((np.abs(terms), cells), shape=shape)
    excess = abs(sums - sums[first]) - _SAME * (sizes + sizes[first])
    return bool(same_sides and (excess.data <= 0).all())


def _spread(shrinking: Shrinking, in_turn: Bools, point: Floats) -> Floats:
    """Columns that are filled `in_turn` start nearest to 0, and each takes as much of what is missing as it can."""
    model, column_class = shrinking.model, shrinking.partition.columns
    start = np.clip(0.0, model.lower, model.upper)
    missing = (point - shrinking.aggregate(start))[column_class] * in_turn
    room = np.minimum(np.abs(missing), np.where(missing > 0, model.upper - start, start - model.lower))

    # The room of the columns that come earlier in the same class.
    order = np.argsort(column_class, kind="stable")
    room_before = np.empty(model.columns)
    room_before[order] = np.cumsum(room[order]) - room[order]
    room_before -= room_before[first_members(column_class)][column_class]

    filled = start + np.sign(missing) * np.clip(np.abs(missing) - room_before, 0, room)
    averages = point / np.bincount(column_class)
    return np.where(in_turn, filled, averages[column_class])
