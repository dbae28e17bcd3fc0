"""Recognising a bin packing model: without its columns for the bins' use, it reads as multiple knapsacks."""

from dataclasses import replace

import numpy as np

from orbitalshrink import Model, Partition

from .layout import Layout
from .recognise import Misfit, recognise


def recognise_bins(model: Model) -> Layout:
    """Columns with a cost say that a bin is used. All bins must be alike, and every item must be packed."""
    costs, entries, names = model.sense * model.costs, model.matrix.tocoo(), model.column_names
    used, placing = np.flatnonzero(costs), np.flatnonzero(costs == 0)
    odd = (costs != costs.max()) | ~model.integer | (model.lower != 0) | (model.upper != 1)
    if (odd := (odd | (np.bincount(entries.col, minlength=model.columns) != 1))[used]).any():
        raise Misfit(f"column {names[used[odd.argmax()]]!r} is not a bin's use: binary, in one row, at the common cost")
    opening = costs[entries.col] != 0
    used, rows, sizes = entries.col[opening], entries.row[opening], entries.data[opening]
    is_bin, matrix = np.isin(np.arange(model.rows), rows), model.matrix[:, placing]
    sign = np.sign(matrix.sum(axis=1))
    least, most = np.sort(
        [sign * np.where(sign, model.row_lower, 0), sign * np.where(sign, model.row_upper, 0)], axis=0
    )
    limits = least.copy()
    limits[rows] = -sign[rows] * sizes
    odd = np.where(
        is_bin, (most != 0) | (least > -np.inf) | (np.bincount(rows, minlength=model.rows) > 1), least > most
    )
    if (odd := odd | ~(limits > 0) | (model.row_lower > model.row_upper)).any():
        raise Misfit(f"row {model.row_names[odd.argmax()]!r} is neither a bin's capacity nor an item's demand")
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


def _require_demands(model: Model, read: Model, layout: Layout, is_bin: np.ndarray, limits: np.ndarray) -> None:
    """The reading must have taken the same rows for bins, and must not have cut down any item's demand."""
    classes, factors, knapsacks = layout.partition.rows, layout.partition.row_factors, layout.knapsacks
    sides, first = limits * np.abs(factors), is_bin.argmax()
    odd = (is_bin != (classes == classes[first])) | (is_bin & ~np.isclose(sides, sides[first], rtol=1e-9, atol=0))
    odd |= is_bin & (np.abs(sides - sides[first]) > 0.5) & (sides == np.rint(sides))
    odd |= ~is_bin & ~np.isclose(sides, np.rint(sides), rtol=1e-13, atol=0)
    if odd.any():
        raise Misfit(f"row {model.row_names[odd.argmax()]!r} is a bin of another size, or no whole demand")
    in_bin = np.isin(
        layout.column[knapsacks.weights[layout.item_type] > 0], read.matrix[np.flatnonzero(is_bin)].indices
    )
    regular = len(layout.item_type) == (~is_bin).sum() and len(knapsacks.capacities) == is_bin.sum() and in_bin.all()
    if not regular or np.ptp(knapsacks.capacities) or np.rint(sides[~is_bin]).sum() != knapsacks.counts.sum():
        raise Misfit(f"row {model.row_names[first]!r} and the other bins are not open to every item alike")
