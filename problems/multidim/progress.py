"""What the searches of one knapsack share, and each search's view of it."""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Ints

from .knapsack import Knapsack
from .recognise import Layout
from .relaxation import Relaxation


class Progress:
    """The `best` choice with its `profit`, the `bound`, and the `duals` at the tree's last solution.

    A search may be paused whenever it calls its context, so the lock covers nothing but assignments.
    """

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        self.best = np.zeros(len(knapsack), dtype=np.int64)
        self.profit = -1
        self.bound = math.inf
        self.root: Relaxation | None = None
        self.duals: Floats | None = None
        self._lock = threading.Lock()

    def improve(self, taken: Ints) -> bool:
        """Keep the choice if it fits and is the best so far."""
        profit = int(taken @ self.knapsack.profits)
        if profit <= self.profit or not self.knapsack.fits(taken):
            return False
        with self._lock:
            is_better = profit > self.profit
            if is_better:
                self.best, self.profit = taken, profit
        return is_better

    def tighten(self, bound: float) -> bool:
        """No choice but the best one so far earns more than this. False if that was known."""
        with self._lock:
            bound = max(self.profit, float(np.floor(bound)))
            is_tighter = bound < self.bound
            if is_tighter:
                self.bound = bound
        return is_tighter


@dataclass(frozen=True)
class KnapsackContext:
    """A search's view of one knapsack. With a `layout`, that is the whole model, whose `context` hears of each gain."""

    progress: Progress
    root: Relaxation
    context: Context
    layout: Layout | None

    @classmethod
    def started(cls, progress: Progress, context: Context, layout: Layout | None = None) -> "KnapsackContext":
        """With the LP's bound and a greedy choice. A search that finds no LP solves it, so none waits for another."""
        knapsack = progress.knapsack
        root = progress.root = progress.root or Relaxation.of(knapsack, context.deadline)
        view = cls(progress, root, context, layout)
        with context.working_as("greedy"):
            view.offer(root.greedy_choice())
        with context.working_as("LP"):
            view.offer_bound(root.bound())
        return view

    @property
    def knapsack(self) -> Knapsack:
        return self.progress.knapsack

    @property
    def duals(self) -> Floats:
        """The latest: the tree's, or else the root's."""
        return self.root.duals if self.progress.duals is None else self.progress.duals

    @property
    def over(self) -> bool:
        return self.progress.bound <= self.progress.profit or self.context.over

    def offer(self, taken: Ints) -> None:
        if self.progress.improve(taken) and self.layout is not None:
            self.context.offer(self.layout.values(taken))

    def offer_bound(self, profit: float) -> None:
        if self.progress.tighten(profit) and self.layout is not None:
            self.layout.offer_bound(self.progress.bound, self.context)

    def for_work(self, seconds: float) -> "KnapsackContext":
        """The view of a step that ends after so much work."""
        return replace(self, context=self.context.until(self.context.deadline.after_work(seconds)))
