"""The Gilmore-Gomory relaxation, by column generation: the most profit that a mix of patterns can carry."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import ColumnGeneration, Columns, Deadline, Floats, Ints, LinearSolution, knapsack

from . import _packing
from .instance import Knapsacks, as_integers

MAX_WEIGHTS = 2_000  # With more distinct weights, column generation takes longer than it saves.
_MAX_TABLE = 25_000_000  # Cells of the native pricing table: 200 MB.
_PATTERNS_A_ROUND = 60
_DISJOINT = 4
_PRICING_STATES = (5_000, 200_000)
_KEPT_PER_ROW, _MOST_PER_ROW = 3, 8
_PENALTY = 3_000  # For an item that must be taken but has no place, where the best item earns 100.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Limits:
    """Bounds on how many of each type are taken, and after them on each of the relaxation's sums."""

    lower: Ints
    upper: Ints


@dataclass(frozen=True)
class Patterns:
    """A line of counts for each pattern, over ascending `weights`."""

    weights: Ints
    table: Ints

    @classmethod
    def of(cls, knapsacks: Knapsacks, packing: Ints) -> "Patterns":
        weights, position = np.unique(knapsacks.weights, return_inverse=True)
        table = np.zeros((len(packing), len(weights)), dtype=np.int64)
        bins, types = packing.nonzero()
        np.add.at(table, (bins, position[types]), packing[bins, types])
        return cls(weights, table)


@dataclass(frozen=True)
class Mix:
    """`amounts[i]` bins hold pattern i, which carries the `taken` items and earns `profit`. No packing beats `bound`.

    That rests on the `prices` of the types: all bins together hold no more than `worth`.
    """

    profit: float
    bound: float
    taken: Floats
    patterns: Patterns
    amounts: Floats
    prices: Floats
    worth: float
    gains: Floats  # What one more of each type adds to the bound.


class PatternLp:
    """Rows: one for each weight (taken <= packed), for each size of bin, and for each of the `sums` of types.

    Columns: what is taken of each type; a place standing in for the next lighter one, and a bin for the next smaller,
    which steadies the duals; an empty bin, of which each unit earns `idle`; artificial ones; and the patterns.
    """

    def __init__(
        self, knapsacks: Knapsacks, sums: Ints, start: Patterns | None, deadline: Deadline, idle: float = 0.0
    ) -> None:
        self.knapsacks, self.sums, self.idle, self._deadline = knapsacks, sums, idle, deadline
        self._types = np.flatnonzero(knapsacks.counts)
        self.weights, self._row = np.unique(knapsacks.weights[self._types], return_inverse=True)
        self._sizes = np.unique(knapsacks.capacities)
        self._unit = float(self._sizes[-1] * idle or knapsacks.profits[self._types].max()) / 100
        self._profits = knapsacks.profits[self._types] / self._unit
        self._model = self._first_columns()
        self._restart(start)

    def everything(self) -> Limits:
        upper = np.append(self.knapsacks.counts, self.sums @ self.knapsacks.counts)
        return Limits(0 * upper, upper)

    def solve(
        self, limits: Limits, bins: Ints, need: float, step: float, ceiling: float = math.inf, wide: bool = False
    ) -> Mix | None:
        """For these bins. It stops once the bound is below `need`, or cannot fall by another `step` from there.

        With `wide`, patterns may use all items of any weight that the limits allow, so that prices hold for all.
        """
        if len(self._generation.tags) > _MOST_PER_ROW * self._model.rows + 500:
            self._restart(self.useful_patterns())
        generation, types = self._generation, self._types
        self._lower, self._upper = limits.lower[types], limits.upper[types]
        self._sum_limits = np.array([limits.lower, limits.upper])[:, len(self.knapsacks.counts) :]
        self._bins = np.bincount(self._sizes.searchsorted(bins), minlength=len(self._sizes))
        self._counts = np.ceil(np.bincount(self._row, self._upper) - 1e-9).astype(np.int64)
        if wide:
            self._counts = np.bincount(self._row, self.knapsacks.counts[types]).astype(np.int64) * (self._counts > 0)
        self._best: tuple[float, Floats, float, Floats] = math.inf, self._profits, math.inf, self._profits
        row_upper = np.concatenate([np.zeros(len(self.weights)), self._bins, self._sum_limits[1]], dtype=float)
        row_lower = np.append(np.full(len(row_upper) - len(self.sums), -np.inf), self._sum_limits[0])
        generation.limit(self._lower, self._upper, row_lower, row_upper)

        def enough(solution: LinearSolution) -> bool:
            bound = min(ceiling, self._best[0] * self._unit)
            settled = need + step * math.floor((bound - need) / step) if step and bound < math.inf else bound
            return bound < need or solution.objective * self._unit >= settled - 1e-9 * abs(settled)

        solution = generation.run(self._price, self._deadline, enough)
        return None if solution is None or self._deadline.expired else self._mix(solution)

    def useful_patterns(self) -> Patterns:
        """A start for a relaxation like this one."""
        tags = self._generation.most_useful(_KEPT_PER_ROW * self._model.rows)
        return Patterns(self.weights, np.array(tags, dtype=np.int64).reshape(len(tags), len(self.weights)))

    def narrowed(self, counts: Ints, bins: Ints) -> "PatternLp":
        """A smaller relaxation for what is left."""
        rest = replace(self.knapsacks, counts=counts, capacities=bins)
        return PatternLp(rest, self.sums, self.useful_patterns(), self._deadline, self.idle)

    def _restart(self, start: Patterns | None) -> None:
        self._generation: ColumnGeneration[Ints] = ColumnGeneration(self._model)
        if start is not None:
            known, table = np.isin(start.weights, self.weights), np.zeros((len(start.table), len(self.weights)), int)
            table[:, self.weights.searchsorted(start.weights[known])] = start.table[:, known]
            self._generation.add(self._columns(table[~start.table[:, ~known & (start.weights > 0)].any(axis=1)]))
        # At first a place is priced by its weight, at the density where the one large knapsack is full.
        density = self._profits / self.weights[self._row]
        order = np.argsort(-density)
        loads = np.cumsum((self.knapsacks.counts * self.knapsacks.weights)[self._types][order])
        critical = density[order[min(len(order) - 1, loads.searchsorted(self.knapsacks.capacities.sum()))]]
        guess = np.concatenate([self.weights, self._sizes, np.zeros(len(self.sums))])
        self._generation.centre = guess.astype(float) * float(self.idle / self._unit or critical)

    def _first_columns(self) -> Model:
        weights, sizes, sums = len(self.weights), len(self._sizes), len(self.sums)
        height = weights + sizes + sums
        rows = sparse.eye_array(height, format="csc")
        taken = rows[:, self._row] + rows[:, weights + sizes :] @ sparse.csc_array(self.sums[:, self._types])
        steps = np.delete(np.arange(weights + sizes - 1), weights - 1)
        artificial = np.append(weights - 1, np.arange(height - sums, height))
        signs = sparse.diags_array(np.append(-1.0, np.ones(sums)))
        parts = [
            taken,
            rows[:, steps + 1] - rows[:, steps],
            rows[:, weights : weights + sizes],
            rows[:, artificial] @ signs,
        ]
        penalty = -max(_PENALTY, 2 * self._profits.max())
        costs = [self._profits, np.zeros(len(steps)), self._sizes * self.idle / self._unit, np.full(1 + sums, penalty)]
        return Model(sparse.hstack(parts), np.concatenate(costs), row_upper=0, maximize=True)

    def _columns(self, table: Ints, bound: float = -math.inf) -> Columns[Ints]:
        """Columns for those patterns that fit, each in the smallest bin that holds it."""
        size = self._sizes.searchsorted(table @ self.weights)
        table, size = table[size < len(self._sizes)], size[size < len(self._sizes)]
        in_bin = size[:, None] == np.arange(len(self._sizes) + len(self.sums))
        return Columns(np.hstack([-table, in_bin], dtype=float), np.zeros(len(table)), list(table), bound)

    def _price(self, duals: Floats) -> Columns[Ints]:
        """The bound is Lagrange's, which holds for any prices."""
        weights, sizes = len(self.weights), len(self._sizes)
        prices, on_sums = np.maximum(duals[:weights], 0) * (self._counts > 0), duals[weights + sizes :]
        open_ = self._bins > 0
        best, table = self._fillings(prices, self._sizes[open_], duals[weights : weights + sizes][open_] + 1e-7)
        worth = float(np.maximum(best, self._sizes[open_] * self.idle / self._unit) @ self._bins[open_])
        gains = self._profits - prices[self._row] - on_sums @ self.sums[:, self._types]
        terms = np.append(
            gains * np.where(gains > 0, self._upper, self._lower), on_sums * np.choose(on_sums > 0, self._sum_limits)
        )
        bound = (
            worth + float(terms.sum()) + _ROUNDING * (worth + float(np.abs(terms).sum() + self._profits @ self._upper))
        )
        if bound < self._best[0]:
            self._best = bound, prices[self._row], worth, gains
        return self._columns(table, -bound)

    def _fillings(self, prices: Floats, sizes: Ints, thresholds: Floats) -> tuple[Floats, Ints]:
        """Bounds on the price in a bin of each size, and patterns above the thresholds."""
        weights, counts = self.weights, self._counts
        cells = np.ceil(np.log2(1 + np.minimum(counts, sizes[-1] // weights))).sum() * float(sizes[-1])
        if cells <= _MAX_TABLE:
            self._deadline.spend(1e-9 * cells)
            best, flat = _packing.price(weights, prices, counts, sizes, thresholds, _PATTERNS_A_ROUND)
            return best, flat.reshape(-1, len(weights))
        values = as_integers(prices, counts) + (prices > 0)  # Rounded up.
        unit, best, found = float((prices / np.maximum(values, 1)).max()), np.zeros(len(sizes)), []
        for states in _PRICING_STATES:  # Any improving pattern will do, so search hard only when a short search fails.
            for at, size in enumerate(sizes.tolist()):
                left = counts
                for _ in range(_DISJOINT):  # Patterns that share no item can enter the basis together.
                    pattern, most = knapsack(weights, values, left, size, self._deadline, states)
                    best[at] = most * unit if left is counts else best[at]
                    if pattern @ prices <= thresholds[at]:
                        break
                    found.append(pattern)
                    left = left - pattern
            if found:
                break
        return best, np.array(found, dtype=np.int64).reshape(len(found), len(weights))

    def _mix(self, solution: LinearSolution) -> Mix:
        amounts = solution.values[self._model.columns :]
        used = np.flatnonzero(amounts > 1e-6)
        table = np.array([self._generation.tags[at] for at in used], dtype=np.int64)
        taken, prices, gains = np.zeros((3, len(self.knapsacks.counts)))
        bound, prices[self._types], worth, gains[self._types] = self._best
        taken[self._types] = solution.values[: len(self._types)]
        patterns, unit = Patterns(self.weights, table.reshape(len(used), len(self.weights))), self._unit
        profit = solution.objective * unit
        return Mix(profit, bound * unit, taken, patterns, amounts[used], prices * unit, worth * unit, gains * unit)
