"""Recognising a bin packing model: without its columns for the bins' use, it reads as multiple knapsacks."""

from dataclasses import replace

import numpy as np

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Bools, Floats, tolerances

from .layout import Layout
from .recognise import Misfit, recognise

_DEMAND_ERROR = 1e-13  # Relative: how far a demand may be from a whole number, after its row was scaled.


def recognise_bins(model: Model) -> Layout:
    """Columns with a cost say that a bin is used. All bins must be alike, and every item must be packed."""
    costs, entries, names = model.sense * model.costs, model.matrix.tocoo(), model.column_names
    placing = np.flatnonzero(costs == 0)
    is_binary = model.integer & (model.lower == 0) & (model.upper == 1)
    is_in_one_row = np.bincount(entries.col, minlength=model.columns) == 1
    misfits = (costs != 0) & ~((costs == costs.max()) & is_binary & is_in_one_row)
    if misfits.any():
        raise Misfit(f"column {names[misfits.argmax()]!r} is not a bin's use: binary, in one row, at the common cost")

    opening = costs[entries.col] != 0
    used, rows, sizes = entries.col[opening], entries.row[opening], entries.data[opening]
    uses_in_row = np.bincount(rows, minlength=model.rows)
    is_bin, matrix = uses_in_row > 0, model.matrix[:, placing]
    # The sides of each row, once it is turned so that its items have positive coefficients.
    sign = np.sign(matrix.sum(axis=1))
    sides = sign * np.where(sign, model.row_lower, 0), sign * np.where(sign, model.row_upper, 0)
    least, most = np.sort(sides, axis=0)
    limits = least.copy()  # An item's demand, or a bin's capacity.
    limits[rows] = -sign[rows] * sizes
    is_capacity = (most == 0) & (least == -np.inf) & (uses_in_row == 1)
    misfits = np.where(is_bin, ~is_capacity, least > most) | ~(limits > 0) | (model.row_lower > model.row_upper)
    if misfits.any():
        raise Misfit(f"row {model.row_names[misfits.argmax()]!r} is neither a bin's capacity nor an item's demand")

    as_knapsacks = Model(
        matrix,
        row_lower=np.where(sign < 0, -limits, -np.inf),
        row_upper=np.where(sign > 0, limits, np.inf),
        lower=model.lower[placing],
        upper=model.upper[placing],
        integer=model.integer[placing],
        column_names=[names[column] for column in placing],
        row_names=model.row_names,
    )
    layout = recognise(as_knapsacks)
    _require_demands(model, as_knapsacks, layout, is_bin, limits)
    columns = np.full(model.columns, -1)
    columns[placing] = layout.partition.columns
    # The bins are alike, so they are in the order of their rows.
    partition = Partition(columns, layout.partition.rows, layout.partition.row_factors)
    column = np.where(layout.column < 0, -1, placing[layout.column])
    return replace(layout, partition=partition, column=column, used=used[np.argsort(rows)].astype(np.int64))


def _require_demands(model: Model, read: Model, layout: Layout, is_bin: Bools, limits: Floats) -> None:
    """The reading must have taken the same rows for bins, and must not have cut down any item's demand."""
    classes, factors, knapsacks = layout.partition.rows, layout.partition.row_factors, layout.knapsacks
    sides, first = limits * np.abs(factors), is_bin.argmax()
    is_misread = is_bin != (classes == classes[first])
    has_other_size = ~np.isclose(sides, sides[first], rtol=tolerances.PRINTING, atol=0)
    has_other_size |= (np.abs(sides - sides[first]) > 0.5) & (sides == np.rint(sides))  # Whole sizes must be equal.
    is_fractional = ~np.isclose(sides, np.rint(sides), rtol=_DEMAND_ERROR, atol=0)
    misfits = is_misread | np.where(is_bin, has_other_size, is_fractional)
    if misfits.any():
        raise Misfit(f"row {model.row_names[misfits.argmax()]!r} is a bin of another size, or no whole demand")

    weighty_columns = layout.column[knapsacks.weights[layout.item_type] > 0]
    all_are_weighed = np.isin(weighty_columns, read.matrix[np.flatnonzero(is_bin)].indices).all()
    has_all_rows = len(layout.item_type) == (~is_bin).sum() and len(knapsacks.capacities) == is_bin.sum()
    has_all_demands = np.rint(sides[~is_bin]).sum() == knapsacks.counts.sum()
    if not (all_are_weighed and has_all_rows and has_all_demands) or np.ptp(knapsacks.capacities):
        raise Misfit(f"row {model.row_names[first]!r} and the other bins are not open to every item alike")
