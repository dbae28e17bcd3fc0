"""Column generation over all sets, and then listing those whose reduced cost is within the gap.

At any dual values, a solution scores the Lagrangian bound plus its sets' reduced costs, none of which is negative.
So a solution that beats the incumbent has only sets whose reduced cost is less than the gap.
"""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.splits.formulation import Formulation
from orbitalshrink.splits.listed import Listed


@dataclass(frozen=True)
class Pass:
    """The `sets` of least rank. If the pass is `complete`, it lacks none that ranks below its kind's `threshold`."""

    sets: Listed
    thresholds: Floats
    complete: bool


class Lister:
    """The rows of set partitioning: one for each item, and one that counts the sets of each kind.

    Optional items that are left go in sets of one, so their kind has as many blocks as there are such items.
    """

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, split = formulation, formulation.split
        self.items, self.kinds = split.items, len(formulation.kinds)
        self._is_left = np.array([kind.blocks[0] == split.blocks for kind in formulation.kinds])
        self.counts: Ints = np.where(
            self._is_left, split.is_optional.sum(), [len(kind.blocks) for kind in formulation.kinds]
        )
        self.sides = np.append(np.ones(self.items), self.counts)

    def listed(
        self, duals: Floats, thresholds: Floats, limit: int, most_excess: float, ranks_excess: bool, deadline: Deadline
    ) -> Pass:
        """A set's rank is its cost less its items' `duals`, and its excess if wanted. The kinds share the `limit`."""
        formulation, lists, reached, complete = self.formulation, [], [], True
        for number, kind in enumerate(formulation.kinds):
            masks, costs, excesses, threshold, has_ended = kind.cost.list(
                duals=np.ascontiguousarray(duals),
                threshold=thresholds[number],
                limit=max(self.items + 1, limit // self.kinds),
                largest=1 if self._is_left[number] else self.items,
                level_costs=formulation.level_costs,
                level_floors=formulation.level_floors,
                most_excess=most_excess,
                excess_weight=float(ranks_excess),
                deadline=deadline,
            )
            excesses = excesses.reshape(len(costs), len(formulation.shared))
            lists.append(Listed(masks.reshape(-1, 2), np.full(len(costs), number), costs, excesses))
            reached.append(threshold)
            complete &= has_ended
        return Pass(Listed.joined(lists), np.array(reached), complete)

    def least_ranks(self, found: Pass, duals: Floats) -> Floats:
        """Of each kind, after a complete pass that did not rank the excess."""
        least = found.thresholds.copy()
        np.minimum.at(least, found.sets.kinds, found.sets.costs - found.sets.members(self.items) @ duals)
        return least

    def bound(self, duals: Floats) -> float:
        """On the total cost of the sets, if the duals of items and kinds leave no reduced cost negative."""
        return math.inf if (duals == math.inf).any() else safe_sum(duals * self.sides)

    def blocks_of(self, chosen: Listed) -> Ints:
        """The block of each item, given as many sets of each kind as it has blocks."""
        blocks = np.full(self.items, self.formulation.split.blocks)
        for number in np.flatnonzero(~self._is_left).tolist():
            line, item = np.nonzero(chosen.only(chosen.kinds == number).members(self.items))
            blocks[item] = self.formulation.kinds[number].blocks[line]
        return blocks
