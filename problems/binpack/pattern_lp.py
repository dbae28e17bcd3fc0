"""The Gilmore-Gomory relaxation: the most profit that fractional amounts of patterns can carry."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import (
    Columns,
    Deadline,
    Floats,
    Ints,
    MasterSettings,
    MasterSolution,
    RestrictedMaster,
    tolerances,
)

from .instance import Knapsacks
from .pattern_pricer import PatternPricer
from .patterns import Limits, Patterns, PatternSolution

PATTERN_LP = "pattern LP"  # Its name in the summary.

LP_NOISE = 1e-9  # The relative error of the LP's objective value. No bound rests on it.
AMOUNT_NOISE = 1e-6  # The error of a pattern's amount.
_IMPROVING = 1e-7  # The least reduced cost, in the master's units, for which a pattern is wanted.
_PRICING_ERROR = 1e-12  # Relative. Pricing adds up dual values in floating point, and the bound must allow for that.


@dataclass(frozen=True)
class PatternLpSettings:
    most_weights: int = 2_000  # With more distinct weights, column generation takes longer than it saves.
    best_profit: float = 100.0  # Profits are scaled so that the best item earns this, or else the largest empty bin.
    penalty: float = 3_000.0  # On that scale, for an item that must be taken but has no place.
    pool_per_row: int = 8  # The pool holds so many patterns for each row,
    pool_extra: int = 500  # and so many more.
    kept_per_row: int = 3  # When it is full, or passed on to another LP.


SETTINGS = PatternLpSettings()


def suits_pattern_lp(knapsacks: Knapsacks) -> bool:
    return 0 < len(np.unique(knapsacks.weights[knapsacks.counts > 0])) <= SETTINGS.most_weights


@dataclass(frozen=True)
class _DualBound:
    """A Lagrangian bound on the profit, and the dual values behind it. All are in the master's units."""

    profit: float
    of_weights: Floats
    of_sums: Floats
    bins_value: float


class PatternLp:
    """A restricted master that minimises the negated profit.

    Rows: one for each weight (taken <= places in patterns), for each size of bin, and for each of the `sums` of types.
    Its own columns: how many of each type are taken, and how many bins of each size stay empty.
    Each unit of an empty bin earns `idle_profit`.
    """

    def __init__(
        self,
        knapsacks: Knapsacks,
        deadline: Deadline,
        *,
        sums: Ints | None = None,
        start: Patterns | None = None,
        idle_profit: float = 0.0,
    ) -> None:
        self.knapsacks, self._deadline, self._idle_profit = knapsacks, deadline, idle_profit
        self.sums = np.zeros((0, len(knapsacks.counts)), dtype=np.int64) if sums is None else sums
        self._types = np.flatnonzero(knapsacks.counts)
        self._weights, self._weight_row = np.unique(knapsacks.weights[self._types], return_inverse=True)
        self._sizes = np.unique(knapsacks.capacities)
        self._first_size = len(self._weights)
        self._first_sum = self._first_size + len(self._sizes)
        self._rows = self._first_sum + len(self.sums)

        largest_profit = self._sizes[-1] * idle_profit or knapsacks.profits[self._types].max()
        self._unit = float(largest_profit) / SETTINGS.best_profit
        self._profits = knapsacks.profits[self._types] / self._unit
        self._empty_profits = self._sizes * idle_profit / self._unit

        self._master = self._new_master()
        self._master.centre = self._first_duals()
        if start is not None:
            self._master.add(self._columns(start.table_over(self._weights)))

    def everything(self) -> Limits:
        upper = np.append(self.knapsacks.counts, self.sums @ self.knapsacks.counts)
        return Limits(np.zeros_like(upper), upper)

    def solve(
        self, limits: Limits, bins: Ints, cutoff: float, step: float, known_bound: float = math.inf, wide: bool = False
    ) -> PatternSolution | None:
        """For bins of these capacities. None if the LP failed, or time is up.

        It stops once the bound is below `cutoff`, or cannot fall below another `cutoff` plus a multiple of `step`.
        With `wide`, patterns may use all items of any weight that the limits allow, so that the duals hold for all.
        """
        bins_by_size = np.bincount(self._sizes.searchsorted(bins), minlength=len(self._sizes))
        self._set_limits(limits, bins_by_size)
        pricer = PatternPricer(self._weights, self._counts_by_weight(limits, wide), self._deadline)
        most_profit = float(self._profits @ limits.upper[self._types])
        best = _DualBound(math.inf, np.zeros(len(self._weights)), np.zeros(len(self.sums)), math.inf)

        def price(duals: Floats) -> Columns[Ints]:
            nonlocal best
            bound, table = self._price(duals, pricer, bins_by_size, most_profit)
            if bound.profit < best.profit:
                best = bound
            return self._columns(table, -bound.profit)

        def enough(solution: MasterSolution[Ints]) -> bool:
            bound = min(known_bound, best.profit * self._unit)
            if bound < cutoff:
                return True
            if step and bound < math.inf:
                bound = cutoff + step * math.floor((bound - cutoff) / step)
            return -solution.objective * self._unit >= bound - LP_NOISE * abs(bound)

        solution = self._master.solve(price, self._deadline, enough)
        return None if solution is None or self._deadline.expired else self._in_our_units(solution, best)

    def useful_patterns(self) -> Patterns:
        """A start for a relaxation like this one."""
        return self._as_patterns(self._master.most_useful(SETTINGS.kept_per_row * self._rows))

    def narrowed(self, counts: Ints, bins: Ints) -> "PatternLp":
        """A smaller relaxation for what is left."""
        rest = replace(self.knapsacks, counts=counts, capacities=bins)
        start = self.useful_patterns()
        return PatternLp(rest, self._deadline, sums=self.sums, start=start, idle_profit=self._idle_profit)

    def _new_master(self) -> RestrictedMaster[Ints]:
        types, sizes, rows = len(self._types), len(self._sizes), np.arange(self._rows)
        sum_numbers, summed_types = self.sums[:, self._types].nonzero()
        entry_rows = np.concatenate(
            [self._weight_row, self._first_size + np.arange(sizes), self._first_sum + sum_numbers]
        )
        entry_columns = np.append(np.arange(types + sizes), summed_types)
        entries = np.append(np.ones(types + sizes), self.sums[sum_numbers, self._types[summed_types]])
        matrix = sparse.csr_array((entries, (entry_rows, entry_columns)), shape=(self._rows, types + sizes))
        model = Model(matrix, -np.append(self._profits, self._empty_profits), row_upper=0)
        settings = MasterSettings(
            penalty=max(SETTINGS.penalty, 2 * self._profits.max()),
            most_patterns=SETTINGS.pool_per_row * self._rows + SETTINGS.pool_extra,
            kept_patterns=SETTINGS.kept_per_row * self._rows,
        )
        # An artificial place for the heaviest weight serves all others too, through the stabilisers.
        is_heaviest = rows == self._first_size - 1
        is_sum = rows >= self._first_sum
        return RestrictedMaster(model, settings, short=is_sum, excess=is_heaviest, stabilisers=self._stabilisers())

    def _stabilisers(self) -> sparse.csr_array:
        """A place may hold an item of the next lighter weight, and a bin may stand in for one of the next smaller size.

        Both keep every packing feasible, and they make the dual values ascend with the weight and the size.
        """
        smaller = np.delete(np.arange(self._first_sum - 1), self._first_size - 1)
        columns = np.tile(np.arange(len(smaller)), 2)
        entries = np.repeat([-1.0, 1.0], len(smaller))
        return sparse.csr_array((entries, (np.append(smaller, smaller + 1), columns)), shape=(self._rows, len(smaller)))

    def _first_duals(self) -> Floats:
        """Room has one price at first: the profit for weight of the item at which the surrogate knapsack is full."""
        knapsacks = self.knapsacks
        density = self._profits / self._weights[self._weight_row]
        order = np.argsort(-density)
        loads = np.cumsum((knapsacks.counts * knapsacks.weights)[self._types][order])
        critical = order[min(len(order) - 1, loads.searchsorted(knapsacks.capacities.sum()))]
        price_of_room = float(self._idle_profit / self._unit or density[critical])
        return -price_of_room * np.concatenate([self._weights, self._sizes, np.zeros(len(self.sums))], dtype=float)

    def _set_limits(self, limits: Limits, bins_by_size: Ints) -> None:
        sizes, sums = len(self._sizes), slice(len(self.knapsacks.counts), None)
        lower = np.concatenate([limits.lower[self._types], np.zeros(sizes)], dtype=float)
        upper = np.concatenate([limits.upper[self._types], np.full(sizes, np.inf)], dtype=float)
        self._master.set_bounds(lower, upper)
        row_lower = np.append(np.full(self._first_sum, -np.inf), limits.lower[sums])
        row_upper = np.concatenate([np.zeros(len(self._weights)), bins_by_size, limits.upper[sums]], dtype=float)
        self._master.set_sides(row_lower, row_upper)

    def _counts_by_weight(self, limits: Limits, wide: bool) -> Ints:
        """How many items of each weight a pattern may hold. The limits may be fractional, as a master's LP point is."""
        allowed = np.bincount(self._weight_row, limits.upper[self._types])
        counts = np.ceil(allowed - tolerances.NEARLY_WHOLE)
        if wide:
            counts = np.bincount(self._weight_row, self.knapsacks.counts[self._types]) * (counts > 0)
        return np.asarray(counts, dtype=np.int64)

    def _price(
        self, duals: Floats, pricer: PatternPricer, bins_by_size: Ints, most_profit: float
    ) -> tuple[_DualBound, Ints]:
        """The master's dual values are negated here, so that they are profits."""
        of_weights = -duals[: self._first_size] * (pricer.counts > 0)
        of_sizes, of_sums = -duals[self._first_size : self._first_sum], -duals[self._first_sum :]
        is_open = bins_by_size > 0
        best_fillings, table = pricer.price(of_weights, self._sizes[is_open], of_sizes[is_open] + _IMPROVING)

        # The bound holds at any dual values. Where a bin's is that of its best use, no pattern adds anything to it.
        best_uses = self._empty_profits.copy()
        best_uses[is_open] = np.maximum(best_uses[is_open], best_fillings)
        bins_value = float(best_uses @ bins_by_size)
        margin = _PRICING_ERROR * (bins_value + most_profit)
        bound = self._master.lagrangian_bound(-np.concatenate([of_weights, best_uses, of_sums]), -margin)
        return _DualBound(-bound, of_weights, of_sums, bins_value), table

    def _columns(self, table: Ints, bound: float = -math.inf) -> Columns[Ints]:
        """Columns for those patterns that fit, each in the smallest bin that holds it."""
        size = self._sizes.searchsorted(table @ self._weights)
        fitting = (size < len(self._sizes)).nonzero()[0]
        table = table[fitting]
        entries = np.zeros((len(table), self._rows))
        entries[:, : self._first_size] = -table
        entries[np.arange(len(table)), self._first_size + size[fitting]] = 1
        return Columns(entries, np.zeros(len(table)), list(table), bound)

    def _as_patterns(self, lines: list[Ints]) -> Patterns:
        return Patterns(self._weights, np.array(lines, dtype=np.int64).reshape(len(lines), len(self._weights)))

    def _in_our_units(self, solution: MasterSolution[Ints], bound: _DualBound) -> PatternSolution:
        types, unit = self._types, self._unit
        taken, duals, reduced_costs = np.zeros((3, len(self.knapsacks.counts)))
        taken[types] = solution.outer[: len(types)]
        if bound.profit < math.inf:
            duals[types] = bound.of_weights[self._weight_row]
            reduced_costs[types] = self._profits - duals[types] - bound.of_sums @ self.sums[:, types]
        used = np.flatnonzero(solution.amounts > AMOUNT_NOISE)
        return PatternSolution(
            profit=-solution.objective * unit,
            bound=bound.profit * unit,
            taken=taken,
            patterns=self._as_patterns([solution.patterns[at] for at in used.tolist()]),
            amounts=solution.amounts[used],
            duals=duals * unit,
            bins_value=bound.bins_value * unit,
            reduced_costs=reduced_costs * unit,
        )
