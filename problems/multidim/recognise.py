"""Finding the knapsack in a model: one, or several identical ones that share the items."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Context, Model, Partition
from orbitalshrink.toolbox import Floats, Ints, Matrix, find_blocks, integer_form, integer_rows, part_of

from .knapsack import Knapsack

_MAX_RESOURCES = 100
_MAX_CELLS = 5_000_000  # Items times resources: the weights are a dense table.
_MAX_COPIES = 2**31
_MAX_TOTAL = 2.0**52  # Sums below this are exact in floating point.
_LEAST_DENSITY = 0.5  # The tree's simplex is dense, so an engine is better on sparse rows.


class Misfit(Exception):
    """Why the model is no such knapsack."""


@dataclass(frozen=True, eq=False)
class Layout:
    """`columns` has a line for each of the identical knapsacks, which share the `totals` of the items.

    A unit of profit is `unit` in the model's objective.
    """

    knapsack: Knapsack
    columns: Ints
    totals: Ints
    unit: float
    partition: Partition

    @property
    def copies(self) -> int:
        """The number of knapsacks."""
        return len(self.columns)

    def offer_bound(self, profit: float, context: Context) -> None:
        context.offer_bound(-context.shrinking.model.sense * self.unit * profit, with_offset=False)

    def values(self, taken: Ints) -> Floats:
        values = np.zeros(len(self.partition.columns))
        values[self.columns] = taken
        return values


def recognise(model: Model) -> Layout:
    """Each row must limit a sum with no negative weight. Then items without profit can stay out."""
    if len(odd := np.flatnonzero(~model.integer | (model.lower != 0) | (model.upper < 0))):
        raise Misfit(f"column {model.column_names[odd[0]]!r} is not a count from 0")
    has_positive = (model.matrix > 0).sum(axis=1) > 0
    has_negative = (model.matrix < 0).sum(axis=1) > 0
    allows_nothing_taken = (model.row_lower <= 0) & (model.row_upper >= 0)
    is_capacity = ~(has_positive & has_negative) & allows_nothing_taken
    if not is_capacity.all():
        raise Misfit(f"row {model.row_names[is_capacity.argmin()]!r} is not a capacity")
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


def _may_be_identical(model: Model, sizes: Ints) -> bool:
    """A cheap test before blocks are sought. Each column stands in its item's row and in two resources at least."""
    longest = sizes.max(initial=0)
    if longest < 4:
        return False
    rows_of_columns = np.bincount(model.matrix.indices)
    long_rows = (sizes > longest / 2).sum()
    return bool(rows_of_columns.min() >= 3 and long_rows * longest >= 2 * model.columns)


def _identical(model: Model, sizes: Ints) -> Layout:
    """Besides their resources, the knapsacks may only have a row for each item that limits its copies in all."""
    misfit = Misfit(f"its rows are too many or too short for up to {_MAX_RESOURCES} resources of identical knapsacks")
    blocks = find_blocks(model) if _may_be_identical(model, sizes) else None
    if blocks is None or len(blocks.kinds) != 1:
        raise misfit
    kind = blocks.kinds[0]
    if kind.columns.size != model.columns:
        raise misfit
    linking, first_rows, first_columns = blocks.linking_rows(), kind.rows[0], kind.columns[0]
    if (sizes[linking] != kind.count).any() or not _is_dense(sizes[first_rows], len(first_columns)):
        raise misfit
    # Each knapsack has the limits of the first, and all together those of the linking rows.
    knapsack, items, unit = _knapsack(part_of(model, np.append(first_rows, linking), first_columns))
    linking_alone = replace(part_of(model, linking, first_columns), upper=np.full(len(first_columns), np.inf))
    shared = _counts(*_in_whole_numbers(linking_alone), linking_alone.upper)
    totals = np.minimum(shared[items], kind.count * knapsack.counts)
    return Layout(knapsack, kind.columns[:, items], totals.astype(np.int64), unit, blocks.partition)


def _in_whole_numbers(model: Model) -> tuple[Matrix, Floats]:
    """The weights and the capacities. A negated row has its capacity as its lower side."""
    rows = integer_rows(model)
    if not rows.exact.all():
        raise Misfit("a row cannot be written in whole numbers")
    is_negated = rows.matrix.sum(axis=1) < 0
    return abs(rows.matrix), np.where(is_negated, -rows.lower, rows.upper)


def _counts(matrix: Matrix, capacities: Floats, upper: Floats) -> Floats:
    """The most copies of each item alone."""
    entries = matrix.tocoo()
    limited = np.isfinite(capacities[entries.row])
    fitting_copies = capacities[entries.row[limited]] // entries.data[limited]
    counts = upper.copy()
    np.minimum.at(counts, entries.col[limited], fitting_copies)
    return counts


def _knapsack(model: Model) -> tuple[Knapsack, Ints, float]:
    """Of the items that fit and earn something, with their columns and the unit of profit."""
    matrix, capacities = _in_whole_numbers(model)
    counts, earnings = _counts(matrix, capacities, model.upper), -model.sense * model.costs
    items = np.flatnonzero((earnings > 0) & (counts > 0))
    resources = np.flatnonzero(np.diff(matrix.indptr) > 1)  # The counts stand for the rows with one entry.
    counts = counts[items]
    if (counts >= _MAX_COPIES).any():
        raise Misfit("an item may be taken 2^31 times or more")
    if len(items) * len(resources) > _MAX_CELLS:
        raise Misfit(f"items times resources are more than {_MAX_CELLS:,}")
    form = integer_form(earnings[items] if len(items) else np.ones(1))
    if form is None or not form.precise:
        raise Misfit("the profits are not multiples of one unit")
    profits, weights = form.integers[: len(items)], matrix[resources][:, items].toarray().T
    total_weights = counts @ weights
    if max(total_weights.max(initial=0), counts @ profits) >= _MAX_TOTAL:
        raise Misfit("its numbers add up to more than 2^52")
    arrays = profits, weights, np.minimum(capacities[resources], total_weights), counts
    return Knapsack(*(np.ascontiguousarray(array, dtype=np.int64) for array in arrays)), items, form.unit
