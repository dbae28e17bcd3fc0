"""Bin packing. The master proposes a number of bins, and a method tells whether all items fit into that many."""

import math
from dataclasses import replace

from orbitalshrink import Context, Lifted, Nogood, Refuted, Undecided, Verdict
from orbitalshrink.toolbox import Floats, Ints

from . import packer
from .default_method import DefaultMethod
from .diving import DIVE
from .heuristics import first_fit
from .instance import Answer, Knapsacks, NoPacking, divided_up
from .layout import Layout
from .method import Method
from .packer import Packer
from .pattern_lp import PATTERN_LP
from .patterns import Patterns

_FIRST_DIVE_STEPS, _MOST_DIVE_STEPS = 64, 1_000  # Between two looks at the incumbent; they double each time.


class Bins:
    def __init__(self, layout: Layout, method: Method, context: Context) -> None:
        assert layout.used is not None
        self._layout, self._method, self._context = layout, method, context
        self._model, self._knapsacks = context.shrinking.model, layout.knapsacks
        self._count_column = int(layout.partition.columns[layout.used[0]])  # The master's number of bins.
        self._bin_cost = self._model.costs[layout.used[0]]
        self._packers: dict[int, Packer] = {}  # By the number of bins.
        self._patterns: Patterns | None = None

    def start(self) -> None:
        """First fit decreasing. The default method adds the pattern LP's bound, and tries it and one bin more."""
        knapsacks, context = self._knapsacks, self._context
        most, capacity = len(knapsacks.capacities), int(knapsacks.capacities[0])
        with context.working_as("total weight"):
            least = divided_up(int(knapsacks.weights @ knapsacks.counts), max(capacity, 1))
            self._prove(least)
        with context.working_as("first fit"):
            packing = first_fit(knapsacks.weights, knapsacks.counts, capacity)
            if len(packing) <= most:
                self._offer(packing)
                most = len(packing)
        if context.done or not isinstance(self._method, DefaultMethod):
            return
        self._patterns = Patterns.of(knapsacks, packing)
        with context.working_as(PATTERN_LP):
            least = max(least, self._pattern_bound(most))
            self._prove(least)
        with context.working_as(packer.NAME):
            for count in range(least, min(most, least + 2)):
                if not context.done and not isinstance(answer := self._pack(count, context), NoPacking):
                    self._offer(answer)
                    break

    def keep_diving(self) -> None:
        """Beside the loop, with other random choices: for one bin fewer than the incumbent."""
        context, steps = self._context, _FIRST_DIVE_STEPS
        with context.working_as(DIVE):
            while not context.over and (incumbent := context.incumbent) is not None:
                used = round((incumbent - self._model.offset) / self._bin_cost)
                attempt = self._packer(used - 1, salt=1)
                if attempt.duals is None and attempt.relax(packer.SETTINGS.root_precision) is None:
                    return
                if (packing := attempt.dive(context, steps)) is not None:
                    self._offer(attempt.items.packing(packing))
                steps = min(2 * steps, _MOST_DIVE_STEPS)

    def lift(self, point: Floats, context: Context) -> Verdict:
        count = int(point[self._count_column])
        answer = self._pack(count, context)
        if answer is NoPacking.IMPOSSIBLE:
            return Refuted(nogood=Nogood(at_most={self._count_column: count}))  # Fewer bins hold no more.
        return Undecided() if isinstance(answer, NoPacking) else Lifted(self._layout.values(answer))

    def _pattern_bound(self, most: int) -> int:
        """Farley's bound, in integers: the dual value of all items, over the most that one bin holds."""
        root = self._packer(most)
        duals = root.relax(precision=1)
        if duals is None or not duals.most[0]:
            return 0
        self._patterns = root.patterns()
        return divided_up(duals.of(root.items.counts), duals.most[0])

    def _with_bins(self, count: int) -> Knapsacks:
        return replace(self._knapsacks, capacities=self._knapsacks.capacities[:count])

    def _packer(self, count: int, salt: int = 0) -> Packer:
        if count not in self._packers:
            knapsacks, limit = self._with_bins(count), self._method.options.max_patterns
            self._packers[count] = Packer(knapsacks, knapsacks.counts, self._context, limit, self._patterns, salt)
        return self._packers[count]

    def _pack(self, count: int, context: Context) -> Answer:
        if isinstance(self._method, DefaultMethod):
            return self._packer(count).decide(context, context.effort)
        return self._method.pack(self._with_bins(count), self._knapsacks.counts, context)

    def _offer(self, packing: Ints) -> None:
        self._context.offer(self._layout.values(packing))

    def _prove(self, count: int) -> None:
        too_many = count > len(self._knapsacks.capacities)
        self._context.offer_bound(self._model.offset + self._bin_cost * (math.inf if too_many else count))
