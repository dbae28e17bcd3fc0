"""Good packings without a proof."""

from dataclasses import replace

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .aggregates import Aggregates
from .instance import Knapsacks
from .pattern_lp import Mix, PatternLp, as_integers


def split(knapsacks: Knapsacks, chosen: Ints, deadline: Deadline) -> Ints:
    """Fill one bin after the other as full as the chosen items allow; then trade for the other items."""
    packing, left = knapsacks.empty_packing(), chosen.copy()
    for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
        pattern[:], _ = knapsack(knapsacks.weights, knapsacks.weights, left, capacity, deadline)
        left -= pattern
    return improved(knapsacks, packing, deadline)


def improved(knapsacks: Knapsacks, packing: Ints, deadline: Deadline) -> Ints:
    """Refill each bin from its own items and the unpacked ones, until no bin gains."""
    packing, values = packing.copy(), as_integers(knapsacks.profits, knapsacks.counts)
    free, gained = knapsacks.counts - packing.sum(axis=0), True
    while gained:
        gained = False
        for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
            refill, _ = knapsack(knapsacks.weights, values, free + pattern, capacity, deadline)
            if (refill - pattern) @ knapsacks.profits > 1e-12 * abs(pattern @ knapsacks.profits):
                free += pattern - refill
                pattern[:] = refill
                gained = not deadline.expired
    return packing


class Dive:
    """Fixes a pattern of the relaxation, solves it again for the other bins, and so on."""

    def __init__(
        self, knapsacks: Knapsacks, lp: PatternLp, aggregates: Aggregates, deadline: Deadline
    ) -> None:
        self._knapsacks, self._lp, self._aggregates, self._deadline = knapsacks, lp, aggregates, deadline
        self.best = knapsacks.empty_packing()

    def run(self, mix: Mix, limits: Ints, totals: Ints, target: float, detours: int) -> bool:
        """Look for a packing with the `target` profit, taking a lesser pattern than the first `detours` times."""
        knapsacks = self._knapsacks
        stack = [(knapsacks.empty_packing(), np.ones(len(knapsacks.capacities), dtype=bool), mix, detours)]
        while stack and not self._deadline.expired:
            packing, is_open, found, detours = stack.pop()
            packed = packing.sum(axis=0)
            left = np.maximum(limits - packed, 0)
            if found is None:
                rest = replace(knapsacks, counts=left, capacities=knapsacks.capacities[is_open])
                found = (
                    self._lp.solve(
                        rest,
                        left,
                        self._aggregates,
                        np.maximum(totals - self._aggregates.multiples @ packed, 0),
                    )
                    if is_open.any()
                    else None
                )
            if (
                found is None
                or knapsacks.profit(packing) + found.profit < target - 1e-7 * abs(target)
                or not len(found.amounts)
            ):
                packing = improved(knapsacks, packing, self._deadline)
                if knapsacks.profit(packing) > knapsacks.profit(self.best):
                    self.best = packing
                if knapsacks.profit(self.best) >= target - 1e-12 * abs(target):
                    return True
                continue
            order = np.argsort(-found.amounts, kind="stable")[: detours + 1]
            for rank, at in reversed(list(enumerate(order))):
                child, child_open = packing.copy(), is_open.copy()
                bin_ = np.flatnonzero(is_open & (knapsacks.capacities >= found.capacities[at]))[0]
                child[bin_], child_open[bin_] = np.minimum(found.patterns[at], left), False
                stack.append((child, child_open, None, detours - rank))
        return False
