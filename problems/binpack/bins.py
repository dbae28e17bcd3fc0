"""Bin packing. The master proposes a number of bins, and a method tells whether all items fit into that many."""

import math
from dataclasses import replace

from orbitalshrink import Context, Lifted, Nogood, Refuted, Undecided, Verdict
from orbitalshrink.toolbox import Floats, Ints

from . import packer
from .default_method import DefaultMethod
from .equal_bins import EqualBins, is_nearly_perfect
from .heuristics import first_fit
from .instance import Answer, Knapsacks, NoPacking, divided_up
from .layout import Layout
from .method import Method
from .packer import Packer
from .pattern_lp import PATTERN_LP
from .patterns import Patterns

_MOST_EFFORT = 8  # Of the companion, between two looks at the incumbent.


class Bins:
    def __init__(self, layout: Layout, method: Method, context: Context, salt: int = 0) -> None:
        assert layout.used is not None
        self._layout, self._method, self._context, self._salt = layout, method, context, salt
        self._model, self._knapsacks = context.shrinking.model, layout.knapsacks
        self._count_column = int(layout.partition.columns[layout.used[0]])  # The master's number of bins.
        self._bin_cost = self._model.costs[layout.used[0]]
        self._attempts: dict[int, EqualBins] = {}  # By the number of bins.
        self._patterns: Patterns | None = None

    def start(self) -> None:
        """First fit decreasing. The default method then tries the best bound, and one bin more."""
        knapsacks, context = self._knapsacks, self._context
        most, capacity = len(knapsacks.capacities), int(knapsacks.capacities[0])
        with context.working_as("total weight"):
            total = int(knapsacks.weights @ knapsacks.counts)
            least = divided_up(total, max(capacity, 1))
            self._prove(least)
        with context.working_as("first fit"):
            packing = first_fit(knapsacks.weights, knapsacks.counts, capacity)
            if len(packing) <= most:
                self._offer(packing)
                most = len(packing)
        if context.done or not isinstance(self._method, DefaultMethod):
            return
        self._patterns = Patterns.of(knapsacks, packing)
        # Where that bound leaves next to no room, trying it costs less than solving the LP for a better one.
        if least <= most and is_nearly_perfect(least * capacity - total, capacity):
            if self._try(least, context) is not NoPacking.IMPOSSIBLE:
                self._try_in_turn(range(least + 1, min(most, least + 2)))
                return
            least += 1
        if not context.done:
            with context.working_as(PATTERN_LP):
                least = max(least, self._pattern_bound(most))
                self._prove(least)
        self._try_in_turn(range(least, min(most, least + 2)))

    def keep_improving(self) -> None:
        """Beside the loop, with other random choices: for one bin fewer than the incumbent."""
        context, effort = self._context, 1
        while not context.over and (incumbent := context.incumbent) is not None:
            used = round((incumbent - self._model.offset) / self._bin_cost)
            answer = self._try(used - 1, context.with_effort(effort))
            if answer is NoPacking.IMPOSSIBLE:
                return
            effort = min(2 * effort, _MOST_EFFORT) if answer is NoPacking.UNKNOWN else 1

    def lift(self, point: Floats, context: Context) -> Verdict:
        count = int(point[self._count_column])
        answer = self._pack(count, context)
        if answer is NoPacking.IMPOSSIBLE:
            return Refuted(nogood=Nogood(at_most={self._count_column: count}))  # Fewer bins hold no more.
        return Undecided() if isinstance(answer, NoPacking) else Lifted(self._layout.values(answer))

    def _try_in_turn(self, counts: range) -> None:
        for count in counts:
            if self._context.done or not isinstance(self._try(count, self._context), NoPacking):
                return

    def _try(self, count: int, context: Context) -> Answer:
        with context.working_as(packer.NAME):
            answer = self._pack(count, context)
            if answer is NoPacking.IMPOSSIBLE:
                self._prove(count + 1)
            elif not isinstance(answer, NoPacking):
                self._offer(answer)
        return answer

    def _pattern_bound(self, most: int) -> int:
        """Farley's bound, in integers: the dual value of all items, over the most that one bin holds."""
        knapsacks, limit = self._with_bins(most), self._method.options.max_patterns
        root = Packer(knapsacks, knapsacks.counts, self._context, limit, self._patterns)
        duals = root.relax(precision=1)
        if duals is None or not duals.most[0]:
            return 0
        self._patterns = root.patterns()
        return divided_up(duals.of(root.items.counts), duals.most[0])

    def _with_bins(self, count: int) -> Knapsacks:
        return replace(self._knapsacks, capacities=self._knapsacks.capacities[:count])

    def _attempt(self, count: int) -> EqualBins:
        if count not in self._attempts:
            knapsacks, limit = self._with_bins(count), self._method.options.max_patterns
            self._attempts[count] = EqualBins(knapsacks, self._context, limit, self._patterns, self._salt)
        return self._attempts[count]

    def _pack(self, count: int, context: Context) -> Answer:
        if isinstance(self._method, DefaultMethod):
            return self._attempt(count).decide(context, context.effort)
        return self._method.pack(self._with_bins(count), self._knapsacks.counts, context)

    def _offer(self, packing: Ints) -> None:
        self._context.offer(self._layout.values(packing))

    def _prove(self, count: int) -> None:
        too_many = count > len(self._knapsacks.capacities)
        self._context.offer_bound(self._model.offset + self._bin_cost * (math.inf if too_many else count))
