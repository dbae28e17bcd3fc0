"""What is left to pack into equal bins, once some bins are fixed and some items joined."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints

from . import _packing

Group: TypeAlias = tuple[int, ...]  # Items by their weights, in descending order. Those of one weight are alike.

_SHORT_PATTERNS_A_WEIGHT = 6
_FORCING_SECONDS = 1.0  # The most work for finding forced bins.


@dataclass(frozen=True)
class Joined:
    """Two items that go into one bin, and so count as one."""

    one: int
    other: int


@dataclass(frozen=True, eq=False)
class Remainder:
    """`items` counts the items of each weight. `steps` are the fixed bins and the joins that have led here, in order.

    No packing of it has two items in one bin whose weights are among the `conflicts`. They are facts that the search
    has found, and no further rules: so a step that overlooks them is still right.
    """

    items: Counter[int]
    bins: int
    capacity: int
    conflicts: frozenset[Group] = frozenset()
    steps: tuple[Group | Joined, ...] = ()

    @cached_property
    def weights(self) -> Ints:
        return np.array(sorted(self.items, reverse=True), dtype=np.int64)

    @cached_property
    def counts(self) -> Ints:
        return np.array([self.items[weight] for weight in self.weights.tolist()], dtype=np.int64)

    @cached_property
    def spare(self) -> int:
        return self.bins * self.capacity - int(self.weights @ self.counts)

    @property
    def is_packed(self) -> bool:
        return not self.items and self.bins >= 0

    def groups(self, types: Ints) -> list[Group]:
        """From the kernels' lists of types, each of which ends in -1."""
        weights, ends = self.weights[types].tolist(), np.flatnonzero(types < 0).tolist()
        return [tuple(weights[start + 1 : end]) for start, end in zip([-1, *ends], ends, strict=False)]

    def patterns(self, table: Ints) -> list[Group]:
        """From a line of counts for each."""
        return [tuple(np.repeat(self.weights, line).tolist()) for line in table]

    def table(self, groups: Sequence[Group]) -> Ints:
        """A line of counts for each group. Weights that are no longer here are left out."""
        weights = np.fromiter(chain.from_iterable(groups), dtype=np.int64)
        lines = np.repeat(np.arange(len(groups)), np.fromiter(map(len, groups), dtype=np.int64))
        types = np.minimum((-self.weights).searchsorted(-weights), len(self.weights) - 1)
        is_here = self.weights[types] == weights
        table = np.zeros((len(groups), len(self.weights)), dtype=np.int64)
        np.add.at(table, (lines[is_here], types[is_here]), 1)
        return table

    def short_patterns(self) -> list[Group]:
        """The fullest of two or three items. Pricing would come to them late, among the many with small items."""
        weights = np.append(self.weights, 0)
        heaviest, second = np.triu_indices(len(self.weights))
        room = self.capacity - weights[heaviest] - weights[second]
        third = np.minimum((-weights).searchsorted(-room), len(weights) - 1)
        waste = room - weights[third]
        usable = np.flatnonzero((third >= second) & (waste >= 0) & (waste <= self.spare))
        fullest = usable[np.argsort(waste[usable], kind="stable")][: _SHORT_PATTERNS_A_WEIGHT * len(weights)]
        lines = weights[np.column_stack([heaviest, second, third])[fullest]].tolist()
        patterns = (tuple(filter(None, line)) for line in lines)
        return [pattern for pattern in patterns if all(pattern.count(each) <= self.items[each] for each in pattern)]

    def conflicting_types(self) -> Ints:
        """A line for each conflict, in both orders."""
        pairs = (-self.weights).searchsorted(-np.array(sorted(self.conflicts), dtype=np.int64).reshape(-1, 2))
        return np.vstack([pairs, pairs[:, ::-1]])

    def with_bins(self, patterns: Iterable[Group]) -> "Remainder":
        """Each pattern gets a bin, for those of its items that are still there."""
        items, bins = self.items.copy(), []
        for pattern in patterns:
            if taken := Counter(pattern) & items:
                items.subtract(taken)
                bins.append(as_group(taken.elements()))
        items = +items  # Without the weights that are used up.
        conflicts = _among(items, self.conflicts)
        return Remainder(items, self.bins - len(bins), self.capacity, conflicts, (*self.steps, *bins))

    def reduced(self, deadline: Deadline) -> "Remainder | None":
        """Without the bins that dominance forces. None if it has no packing."""
        if self.spare < 0 or max(self.items, default=0) > self.capacity:
            return None
        if not self.items:
            return self
        forced = _packing.forced(
            self.weights, self.counts, self.capacity, self.spare, deadline.after_work(_FORCING_SECONDS)
        )
        return None if forced is None else self.with_bins(self.groups(forced))

    def together(self, one: int, other: int) -> "Remainder":
        """The joined item has the conflicts of both, and so have all of its weight, which could replace it."""
        items = self.items - Counter([one, other]) + Counter([one + other])
        partners = (sum(pair) - part for pair in self.conflicts for part in (one, other) if part in pair)
        conflicts = self.conflicts | {as_group([one + other, partner]) for partner in partners}
        steps = *self.steps, Joined(one, other)
        return Remainder(items, self.bins, self.capacity, _among(items, conflicts), steps)

    def apart(self, one: int, other: int) -> "Remainder":
        """For the case that `together` has no packing."""
        return replace(self, conflicts=self.conflicts | {as_group([one, other])})

    def whole_packing(self) -> list[Group]:
        """The bins of the original items, once nothing is left."""
        bins: list[list[int]] = []
        for step in reversed(self.steps):
            if isinstance(step, Joined):
                holder = next(items for items in bins if step.one + step.other in items)
                holder.remove(step.one + step.other)
                holder += step.one, step.other
            else:
                bins.append(list(step))
        return [as_group(items) for items in bins]


def as_group(weights: Iterable[int]) -> Group:
    return tuple(sorted(weights, reverse=True))


def _among(items: Counter[int], conflicts: frozenset[Group]) -> frozenset[Group]:
    return frozenset(pair for pair in conflicts if pair[0] in items and pair[1] in items)
