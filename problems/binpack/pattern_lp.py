"""The Gilmore-Gomory relaxation, by column generation: the most profit that a mix of patterns can carry."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import ColumnGeneration, Columns, Deadline, Floats, Ints, LinearSolution, knapsack

from .instance import Knapsacks, as_integers
from .plateau import Plateau

_PATTERNS_A_ROUND = 3
_PRICING_STATES = (5_000, 200_000)
_POOL_SIZE = 500


@dataclass(frozen=True)
class Mix:
    """An optimum of the relaxation: `amounts[i]` bins hold `patterns[i]`. `prices` are the types' duals."""

    profit: float
    prices: Floats
    patterns: Ints
    amounts: Floats


class PatternLp:
    """Remembers the patterns that were last useful, as a start for the next relaxation."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._pool: dict[bytes, Ints] = {}

    def remember(self, patterns: Ints) -> None:
        for pattern in patterns[-_POOL_SIZE:]:
            self._pool.pop(pattern.tobytes(), None)
            self._pool[pattern.tobytes()] = pattern
        for key in list(self._pool)[:-_POOL_SIZE]:
            del self._pool[key]

    def solve(self, knapsacks: Knapsacks, plateau: Plateau) -> Mix | None:
        """Take no more than the plateau has. Patterns may use all of the counts, so that the prices hold for them."""
        relaxation = _Relaxation(knapsacks, plateau, self._deadline)
        generation: ColumnGeneration[Ints] = ColumnGeneration(relaxation.model())
        generation.add(relaxation.columns(list(self._pool.values())))
        solution = generation.run(relaxation.price, self._deadline)
        if solution is None or self._deadline.expired:
            return None
        mix = relaxation.mix(solution, generation.tags)
        self.remember(mix.patterns)
        return mix


class _Relaxation:
    """Rows: one for each type (taken <= packed), for each size of bin, and for each aggregate.

    Columns: what is taken of each type, a bin of each size standing in for the next smaller, and the patterns.
    """

    def __init__(self, knapsacks: Knapsacks, plateau: Plateau, deadline: Deadline) -> None:
        self.knapsacks, self.plateau, self.deadline = knapsacks, plateau, deadline
        self.types = len(knapsacks.weights)
        self.counts = knapsacks.counts * (plateau.limits > 0) * (knapsacks.profits > 0)
        self.sizes, self.bins = np.unique(knapsacks.capacities, return_counts=True)
        self.unit = float(knapsacks.profits.max()) / 100 or 1.0

    def model(self) -> Model:
        types, steps = np.arange(self.types), self.types + np.arange(len(self.sizes) - 1)
        aggregate, member = np.nonzero(self.plateau.aggregates)
        entries = [
            (types, types, np.ones(len(types))),
            (steps, steps, -np.ones(len(steps))),
            (steps + 1, steps, np.ones(len(steps))),
            (self.types + len(self.sizes) + aggregate, member, self.plateau.aggregates[aggregate, member]),
        ]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        sides = np.concatenate([np.zeros(self.types), self.bins, self.plateau.totals])
        return Model(
            sparse.coo_array((values, (rows, columns)), shape=(len(sides), len(types) + len(steps))),
            np.append(self.knapsacks.profits / self.unit, np.zeros(len(steps))),
            row_upper=sides,
            upper=np.append(np.minimum(self.plateau.limits, self.counts), np.full(len(steps), np.inf)),
            maximize=True,
        )

    def columns(self, patterns: list[Ints]) -> Columns[Ints]:
        """Columns for those patterns that fit, each in the smallest bin that holds it."""
        table = np.minimum(np.array(patterns, dtype=np.int64).reshape(len(patterns), self.types), self.counts)
        size = self.sizes.searchsorted(table @ self.knapsacks.weights)
        table, size = table[size < len(self.sizes)], size[size < len(self.sizes)]
        in_bin = size[:, None] == np.arange(len(self.sizes) + len(self.plateau.totals))
        return Columns(np.hstack([-table, in_bin], dtype=float), np.zeros(len(table)), list(table))

    def price(self, duals: Floats) -> Columns[Ints]:
        """Any improving pattern will do, so search hard only when a short search finds none."""
        return self.columns(next(filter(None, (self.improving(duals, states) for states in _PRICING_STATES)), []))

    def improving(self, duals: Floats, states: int) -> list[Ints]:
        prices, bin_prices = duals[: self.types], duals[self.types :]
        values, found = as_integers(prices, self.counts), []
        for size, bin_price in zip(self.sizes.tolist(), bin_prices, strict=False):
            left = self.counts
            for _ in range(_PATTERNS_A_ROUND):  # Patterns that share no item can enter the basis together.
                pattern, _ = knapsack(self.knapsacks.weights, values, left, size, self.deadline, states)
                if pattern @ prices <= bin_price + 1e-7 * (1 + bin_price):
                    break
                found.append(pattern)
                left = left - pattern
        return found

    def mix(self, solution: LinearSolution, patterns: list[Ints]) -> Mix:
        amounts = solution.values[self.types + len(self.sizes) - 1 :]
        used = np.flatnonzero(amounts > 1e-6)
        prices = np.maximum(solution.duals[: self.types], 0) * (self.counts > 0)
        chosen = np.array([patterns[at] for at in used], dtype=np.int64).reshape(len(used), self.types)
        return Mix(solution.objective * self.unit, prices, chosen, amounts[used])
