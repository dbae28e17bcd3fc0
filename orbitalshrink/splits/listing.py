"""Listing the sets of all kinds of blocks by their reduced costs."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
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
        self.sides = np.append(np.ones(self.items), self.counts).astype(float)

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
            excesses = excesses.reshape(len(costs), len(formulation.level_costs))
            lists.append(Listed(masks.reshape(-1, 2), np.full(len(costs), number), costs, excesses))
            reached.append(threshold)
            complete &= has_ended
        return Pass(Listed.joined(lists), np.array(reached), complete)

    def blocks_of(self, chosen: Listed) -> Ints:
        """The block of each item, given as many sets of each kind as it has blocks."""
        blocks = np.full(self.items, self.formulation.split.blocks)
        for number in np.flatnonzero(~self._is_left).tolist():
            line, item = np.nonzero(chosen.only(chosen.kinds == number).members(self.items))
            blocks[item] = self.formulation.kinds[number].blocks[line]
        return blocks
