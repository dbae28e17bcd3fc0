"""What the searches of one knapsack share: the best choice, and the latest duals."""

import math
import threading
from collections.abc import Callable

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Deadline, Floats, Ints, lp_optimum, tolerances

from . import _choices
from .knapsack import Knapsack

MANY_ITEMS = 5000


class Record:
    """`found` and `proven` hear of each better choice and of each bound on the profit. `point` is the LP's."""

    def __init__(
        self,
        knapsack: Knapsack,
        context: Context,
        found: Callable[[Ints], object] = lambda _: None,
        proven: Callable[[float], object] = lambda _: None,
    ) -> None:
        self.knapsack, self._found, self._proven = knapsack, found, proven
        self.best, self.profit, self.bound = np.zeros(len(knapsack), dtype=np.int64), -1, math.inf
        self._lock = threading.Lock()
        self.point, self.root_duals = _relaxed(knapsack, context.deadline)
        self.duals, self.gains = self.root_duals, knapsack.profits - knapsack.weights @ self.root_duals
        start = np.floor(self.point + 1e-9).astype(np.int64)
        self.offer(knapsack.filled(start * knapsack.fits(start), knapsack.order("duals", self.duals)))
        # Weak duality: the resources at their dual values, and each item that earns more than it uses up.
        by_duals = float(self.duals @ knapsack.capacities + self.gains.clip(0) @ knapsack.counts)
        all_profits = float(knapsack.profits @ knapsack.counts)
        self.prove(tolerances.round_down(by_duals, 1, tolerances.SUM_ERROR, all_profits + len(knapsack) * by_duals))

    def over(self, context: Context) -> bool:
        return self.bound <= self.profit or context.over

    def offer(self, taken: Ints) -> None:
        with self._lock:
            if (profit := int(taken @ self.knapsack.profits)) > self.profit and self.knapsack.fits(taken):
                self.best, self.profit = taken, profit
                self._found(taken)

    def prove(self, bound: float) -> None:
        """No choice but the best one so far earns more."""
        with self._lock:
            if (bound := max(self.profit, float(np.floor(bound)))) < self.bound:
                self.bound = bound
                self._proven(bound)


def _relaxed(knapsack: Knapsack, deadline: Deadline) -> tuple[Floats, Floats]:
    """The LP's point and duals, or zeros. With many items the tree's root is far quicker, but it rounds its point."""
    if len(knapsack) > MANY_ITEMS:
        if (taken := (tree := _choices.Tree(knapsack)).advance(-1, deadline)) is not None:
            return taken.astype(np.float64), tree.duals()
    elif len(knapsack) and (relaxed := lp_optimum(knapsack.model(), deadline)) is not None:
        return relaxed.values.clip(0, knapsack.counts), relaxed.duals.clip(0)
    return np.zeros(len(knapsack)), np.zeros(len(knapsack.capacities))
