"""Finding the knapsack in a model: one, or several identical ones that share the items."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Floats, Ints, Matrix, find_blocks, integer_form, integer_rows, part_of

from .knapsack import Knapsack

_MAX_RESOURCES, _MAX_CELLS, _MAX_TOTAL = 100, 5_000_000, 2.0**52
_LEAST_DENSITY = 0.5


class Misfit(Exception):
    """Why the model is no such knapsack."""


@dataclass(frozen=True, eq=False)
class Layout:
    """`columns` has a line for each of the identical knapsacks, which share the `totals` of the items.

    A unit of profit is worth `unit` in the model.
    """

    knapsack: Knapsack
    columns: Ints
    totals: Ints
    unit: float
    partition: Partition

    def values(self, taken: Ints) -> Floats:
        values = np.zeros(len(self.partition.columns))
        values[self.columns] = taken
        return values


def recognise(model: Model) -> Layout:
    """Each row must limit a sum with no negative weight. Then items without profit can stay out."""
    if len(odd := np.flatnonzero(~model.integer | (model.lower != 0) | (model.upper < 0))):
        raise Misfit(f"column {model.column_names[odd[0]]!r} is not a count from 0")
    rising, falling = ((model.matrix * sign > 0).sum(axis=1) > 0 for sign in (1, -1))
    if not (limiting := ~(rising & falling) & (model.row_lower <= 0) & (model.row_upper >= 0)).all():
        raise Misfit(f"row {model.row_names[limiting.argmin()]!r} is not a capacity")
    sizes = np.diff(model.matrix.indptr)
    return one_knapsack(model) if _is_dense(sizes, model.columns) else _identical(model, sizes)


def one_knapsack(model: Model) -> Layout:
    """Of a model of counts and capacities, however sparse it is."""
    knapsack, items, unit = _knapsack(model)
    partition = Partition(np.arange(model.columns), np.arange(model.rows))
    return Layout(knapsack, items[None, :], knapsack.counts, unit, partition)


def _is_dense(sizes: Ints, columns: int) -> bool:
    long = sizes[sizes > 1]
    return 0 < len(long) <= min(_MAX_RESOURCES, columns) and long.mean() >= _LEAST_DENSITY * columns


def _identical(model: Model, sizes: Ints) -> Layout:
    """Besides their resources, the knapsacks may only have a row for each item that limits its copies in all."""
    sparse = Misfit(f"its rows are too many or too short for up to {_MAX_RESOURCES} resources of identical knapsacks")
    longest = sizes.max(initial=0)
    if (
        longest < 4
        or np.bincount(model.matrix.indices).min() < 3
        or (sizes > longest / 2).sum() * longest < 2 * model.columns
    ):
        raise sparse
    blocks = find_blocks(model)
    if blocks is None or len(blocks.kinds) != 1 or (kind := blocks.kinds[0]).columns.size != model.columns:
        raise sparse
    linking, first = blocks.linking_rows(), kind.columns[0]
    if (sizes[linking] != kind.count).any() or not _is_dense(sizes[kind.rows[0]], len(first)):
        raise sparse
    knapsack, items, unit = _knapsack(part_of(model, np.append(kind.rows[0], linking), first))
    # Each knapsack has the limits of the first, and all together those of the linking rows.
    totals = np.minimum(
        _counts(replace(part_of(model, linking, first), upper=np.full(len(first), np.inf)))[items],
        kind.count * knapsack.counts,
    )
    return Layout(knapsack, kind.columns[:, items], totals.astype(np.int64), unit, blocks.partition)


def _in_whole_numbers(model: Model) -> tuple[Matrix, Floats]:
    if not (rows := integer_rows(model)).exact.all():
        raise Misfit("a row cannot be written in whole numbers")
    return abs(rows.matrix), np.where(rows.matrix.sum(axis=1) < 0, -rows.lower, rows.upper)


def _counts(model: Model) -> Floats:
    """The most copies of each item alone."""
    matrix, sides = _in_whole_numbers(model)
    counts, entries = model.upper.copy(), matrix.tocoo()
    limited = np.isfinite(sides[entries.row])
    np.minimum.at(counts, entries.col[limited], sides[entries.row[limited]] // entries.data[limited])
    return counts


def _knapsack(model: Model) -> tuple[Knapsack, Ints, float]:
    """Of the items that fit and earn something, with their columns and the unit of profit."""
    (matrix, sides), counts, gains = _in_whole_numbers(model), _counts(model), -model.sense * model.costs
    items, resources = np.flatnonzero((gains > 0) & (counts > 0)), np.flatnonzero(np.diff(matrix.indptr) > 1)
    if (counts[items] >= 2**31).any():
        raise Misfit("an item may be taken 2^31 times or more")
    if len(items) * len(resources) > _MAX_CELLS:
        raise Misfit(f"items times resources are more than {_MAX_CELLS:,}")
    weights, counts = matrix[resources][:, items].toarray().T, counts[items]
    if (form := integer_form(gains[items] if len(items) else np.ones(1))) is None or not form.precise:
        raise Misfit("the profits are not multiples of one unit")
    profits, totals = form.integers[: len(items)], counts @ weights
    if max(totals.max(initial=0), counts @ profits) >= _MAX_TOTAL:
        raise Misfit("its numbers add up to more than 2^52")
    arrays = profits, weights, np.minimum(sides[resources], totals), counts
    return Knapsack(*(np.ascontiguousarray(array, dtype=np.int64) for array in arrays)), items, form.unit
