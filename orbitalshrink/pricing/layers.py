"""Blocks whose rows span short windows of periods, but for a few long sums: rosters, and other rules over time.

The rows become an automaton, unrolled into a graph with a layer for each column. Pricing is then a cheapest path.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink._native.kernels import AcyclicGraph
from orbitalshrink._native.layered import Layers, LimitedPaths
from orbitalshrink.base.arrays import Floats, Ints, classes, members
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.model.tolerances import EXACT_BELOW
from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.structure.periods import order_of_periods, spans_in


@dataclass(frozen=True)
class LayersSettings:
    fewest_columns: int = 12
    most_columns: int = 1200  # Finding their order takes time with the cube of this.
    most_rows: int = 10_000
    most_values: int = 20  # Of a column.
    rows_a_column: float = 0.5  # With fewer rows, the block is rather a knapsack.
    short: float = 0.3  # Most rows must span at most this share of the columns,
    span_an_entry: float = 3.0  # and at most so many places for each of their entries,
    very_short: float = 0.1  # unless they span only this share.
    on_pairs: float = 0.9  # A block is a bin if more than this share of its rows have two entries at most,
    most_sizes: int = 16  # and it has more distinct entries than these.
    most_nodes: int = 150_000
    most_long_rows: int = 16  # Those that the graph has no room for.
    quick_labels: int = 20_000
    most_labels: int = 2_000_000
    seconds_per_call: float = 6e-5  # For the work clock.
    seconds_per_arc: float = 3e-9


class LayersPricer:
    """Rows join the graph from the shortest to the longest, while there is room. Labels keep count of the rest."""

    order: Ints  # Of the block's columns.

    def __init__(self, settings: LayersSettings | None = None) -> None:
        self._settings = settings or LayersSettings()

    def supports(self, block: Model) -> bool:
        if not self._may_fit(block) or self._is_a_bin(block):
            return False
        self.order = order = order_of_periods(block.matrix)
        if not self._are_windows(spans := spans_in(order, block.matrix), block):
            return False
        row_lower, row_upper = binding_sides(block)
        rows = integer_rows(replace(block, row_lower=row_lower, row_upper=row_upper))
        if not rows.exact.all() or (abs(rows.matrix) @ np.maximum(block.upper, -block.lower)).max() >= EXACT_BELOW:
            return False

        # A fixed column needs no layer, unless all are fixed.
        order = order[(block.lower < block.upper)[order]] if (block.lower < block.upper).any() else order
        counts = (block.upper - block.lower + 1)[order].astype(np.int64)
        self._lower, self._column = block.lower, order.repeat(counts)
        self._above = np.concatenate([np.arange(count) for count in counts.tolist()]).astype(float)
        self._value = block.lower[self._column] + self._above
        uses, at_least = rows.matrix[:, self._column].toarray() * self._above, rows.matrix @ block.lower
        limits = np.append(rows.upper - at_least, at_least - rows.lower)
        is_rule = np.isfinite(limits)
        uses, limits = np.vstack([uses, -uses])[is_rule].astype(np.int64), limits[is_rule].astype(np.int64)
        return self._compile(Layers(counts), uses, limits, np.tile(spans, 2)[is_rule] / block.columns)

    def _may_fit(self, block: Model) -> bool:
        """A column in most rows, such as "this colour is used", leaves no row short."""
        settings, ranges = self._settings, block.upper - block.lower
        return bool(
            settings.fewest_columns <= block.columns <= settings.most_columns
            and settings.rows_a_column * block.columns <= block.rows <= settings.most_rows
            and (block.integer & (ranges >= 0) & (ranges < settings.most_values)).all()
            and 2 * np.bincount(block.matrix.indices).max(initial=0) < block.rows
        )

    def _is_a_bin(self, block: Model) -> bool:
        """Rows on pairs tie items to their classes, say. They are short, but the weights would make the graph huge."""
        on_pairs = np.mean(np.diff(block.matrix.indptr) <= 2)
        return bool(
            on_pairs > self._settings.on_pairs and len(np.unique(block.matrix.data)) > self._settings.most_sizes
        )

    def _are_windows(self, spans: Floats, block: Model) -> bool:
        """The edges of a random graph can be ordered to span a quarter of it, but they skip most columns between."""
        settings, share = self._settings, np.median(spans) / block.columns
        is_dense = np.median(spans / np.maximum(1, np.diff(block.matrix.indptr))) <= settings.span_an_entry
        return bool(share <= (settings.short if is_dense else settings.very_short))

    def _compile(self, layers: Layers, uses: Ints, limits: Ints, spans: Floats) -> bool:
        left_out = np.zeros(len(limits), dtype=bool)
        for batch in self._batches(uses, spans):
            restricted = layers.restricted(uses[batch].ravel(), limits[batch], self._settings.most_nodes, Deadline())
            left_out[batch], layers = restricted is None, restricted or layers
            if left_out.sum() > self._settings.most_long_rows:
                return False
        arcs = layers.arcs()
        self._graph, self._arcs = AcyclicGraph(*arcs), len(arcs[0])
        self._long_uses, self._long_limits = uses[left_out], limits[left_out]
        self._limited = LimitedPaths(layers, self._long_uses.ravel(), self._long_limits) if left_out.any() else None
        return True

    def _batches(self, uses: Ints, spans: Floats) -> list[Ints]:
        """Short rules go in together with those of about their span. Long ones go singly, with their opposite.

        Of those, the ones that count few columns come first, since they add few states.
        Then comes the longest, which binds most.
        """
        is_long, lengths = spans > 0.5, np.count_nonzero(uses, axis=1)
        hashes = np.abs(uses @ np.random.default_rng(0).integers(1, 2**20, uses.shape[1])) * is_long
        counts_few = 4 * lengths < lengths.max(initial=0)
        ranks_if_long = np.where(counts_few, 1, 2 + 1 / (1 + lengths))
        ranks = np.where(is_long, ranks_if_long, np.log2(spans) // 1)
        order = np.argsort(ranks, kind="stable")
        return [order[batch] for batch in members(classes(ranks[order], hashes[order]))] if len(order) else []

    def price(self, request: PricingRequest) -> Priced:
        """Each further path is the best through an item that no earlier one has."""
        settings, column = self._settings, self._column
        request.deadline.spend(
            settings.seconds_per_call + settings.seconds_per_arc * self._arcs * min(3, request.wanted)
        )
        is_allowed = (request.lower[column] <= self._value) & (self._value <= request.upper[column])
        costs = np.where(is_allowed, -request.profits[column] * self._above, math.inf)
        at_least = float(request.profits @ self._lower)
        is_marked = (self._above > 0) & (True if request.items is None else request.items[column])
        below = at_least - request.threshold
        least, paths = self._graph.cheapest(costs, is_marked * (column + 1), below, request.wanted)

        is_complete = True
        if self._limited is not None and paths:
            fits = [bool((self._long_uses[:, path].sum(axis=1) <= self._long_limits).all()) for path in paths]
            paths = [path for path, is_fit in zip(paths, fits, strict=True) if is_fit]
            if not fits[0]:
                labels = settings.quick_labels if request.effort is Effort.QUICK else settings.most_labels
                best, least = self._limited.cheapest(costs, below, labels, request.deadline)
                paths += [] if best is None else [best]
                is_complete = best is not None or least >= below
        patterns = request.improving(
            self._lower + np.bincount(column[path], self._above[path], len(self._lower)) for path in paths
        )
        return Priced(patterns, at_least - least, gave_up=not request.effort.is_met(bool(patterns), is_complete))
