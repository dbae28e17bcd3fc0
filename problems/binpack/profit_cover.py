"""Whether some packing reaches a target profit, as an exact cover that leaves items out.

Near the pattern LP's bound, few patterns are good enough. The LP's last sum is the number of items.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints

from .cover import Cover
from .instance import Answer, Knapsacks, NoPacking
from .knapsack_state import KnapsackState
from .pattern_lp import PatternLp
from .patterns import Limits, PatternSolution

NAME = "exact cover"

_PATTERNS_A_SECOND = 20_000  # A search with a second of work gets nowhere among more.
_BELOW = 1e-3  # Of a step.
_VALUE_SCALE = 2.0**40  # Values become integers that add up to this at most.


def just_below(profit: float, state: KnapsackState) -> float:
    """A target that a packing with this profit reaches in spite of rounding, and one with a step less does not."""
    return profit - _BELOW * state.step


def pattern_limit(seconds: float, max_patterns: int) -> int:
    return int(min(_PATTERNS_A_SECOND * seconds, max_patterns))


@dataclass(frozen=True)
class ProfitCover:
    """The `cover` is over these `types`."""

    knapsacks: Knapsacks
    types: Ints
    cover: Cover

    @classmethod
    def of(
        cls, target: float, state: KnapsackState, limits: Limits, solution: PatternSolution, max_patterns: int
    ) -> "ProfitCover | None":
        """The `limits` fix the number of items, and `solution` is theirs. None if there are too many patterns.

        Each profit is split in three: a base that all items share, a value in a bin, and a loss if it is left out.
        Any split is valid, since the three add up to the profit. The LP's duals give one that leaves little slack.
        """
        knapsacks, number = state.knapsacks, int(limits.upper[-1])
        types = np.flatnonzero(limits.upper[:-1])
        types = types[np.argsort(-knapsacks.weights[types], kind="stable")]
        items = Knapsacks(knapsacks.weights[types], knapsacks.profits[types], limits.upper[types], knapsacks.capacities)
        if not 0 < number <= items.counts.sum():
            return None
        duals, is_optional = solution.duals[types], limits.lower[types] < limits.upper[types]
        base = float(np.median(items.profits - duals - solution.reduced_costs[types]))  # The number's dual value.
        scale = _VALUE_SCALE / float((items.profits + duals + abs(base)) @ items.counts)
        above_base = (items.profits - base) * scale
        # The loss of an item that may be left out must not be negative.
        values = np.where(is_optional, np.minimum(duals * scale, above_base), duals * scale)
        values = np.floor(values).astype(np.int64)
        losses = above_base - values

        least_value = math.floor((target - base * number) * scale - losses @ items.counts) - 1
        most_waste = int(items.capacities[-1])
        cover = Cover.of_value(least_value, values, items, most_waste, max_patterns, state.deadline)
        if cover is None:
            return None
        left_out = int(items.counts.sum()) - number
        return cls(knapsacks, types, cover.leaving_out(left_out, np.where(is_optional, losses, np.inf)))

    def search(self, deadline: Deadline) -> Answer:
        """It goes on from one call to the next."""
        if isinstance(bins := self.cover.search(deadline), NoPacking):
            return bins
        packing = self.knapsacks.empty_packing()
        packing[:, self.types] = bins[: len(packing)]
        return packing


class BoundDescent:
    """Lowers the bound on all packings a step at a time, by a cover for each number of items."""

    def __init__(self, state: KnapsackState, lp: PatternLp, max_patterns: int) -> None:
        self._state, self._lp, self._max_patterns = state, lp, max_patterns
        self._solutions: dict[tuple[int, int], PatternSolution | None] = {}  # By the least and the most items.
        self._refuted: dict[int, float] = {}  # For a number of items, a target that no packing reaches.
        self._unfinished: dict[tuple[int, float], ProfitCover] = {}  # The last cover, by its number and target.

    def advance(self, seconds: float) -> None:
        """For about this much work, or until a target has too many patterns."""
        state, end = self._state, self._state.deadline.after_work(seconds)
        limit = pattern_limit(seconds, self._max_patterns)
        while state.step and not state.over:
            bound = state.bound
            target = just_below(bound, state)
            answer = self._reach(target, limit, end)
            if answer is NoPacking.IMPOSSIBLE:
                state.prove(target)
            elif not isinstance(answer, NoPacking):
                state.offer(answer)
            if state.bound == bound or end.expired:
                return

    def _reach(self, target: float, limit: int, end: Deadline) -> Answer:
        for number in self._numbers(target):
            if self._refuted.get(number, math.inf) <= target:
                continue
            cover = self._unfinished.get((number, target))
            if cover is None and not end.expired and (solution := self._relax(number, number)):
                cover = ProfitCover.of(target, self._state, self._limits(number, number), solution, limit)
            if cover is None:
                return NoPacking.UNKNOWN
            self._unfinished = {(number, target): cover}
            if (answer := cover.search(end)) is not NoPacking.IMPOSSIBLE:
                return answer
            self._refuted[number] = target
        return NoPacking.IMPOSSIBLE

    def _numbers(self, target: float) -> Iterator[int]:
        """Numbers of items, outwards from the LP's, until its bound rules out all that are further."""
        total = int(self._state.knapsacks.counts.sum())
        root = self._relax(0, total)
        middle = round(root.taken.sum()) if root else 0
        for first, direction, last in ((middle, 1, total), (middle - 1, -1, 0)):
            for number in range(first, last + direction, direction):
                from_here_on = self._relax(min(number, last), max(number, last))
                if from_here_on and from_here_on.bound < target:
                    break
                yield number

    def _relax(self, least: int, most: int) -> PatternSolution | None:
        if (least, most) not in self._solutions:
            bins, cutoff = self._state.knapsacks.capacities, self._state.cutoff
            self._solutions[least, most] = self._lp.solve(self._limits(least, most), bins, cutoff, step=0)
        return self._solutions[least, most]

    def _limits(self, least: int, most: int) -> Limits:
        limits = self._lp.everything()
        limits.lower[-1], limits.upper[-1] = least, most
        return limits
