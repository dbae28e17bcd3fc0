"""Good packings without a proof."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .instance import Knapsacks
from .pattern_lp import Mix, PatternLp
from .plateau import Plateau

_STATES = 20_000  # For one bin's knapsack. Large weights can take millions to prove a filling the best.


def split(knapsacks: Knapsacks, chosen: Ints, deadline: Deadline) -> Ints:
    """Fill one bin after the other as full as the chosen items allow; then trade for the other items."""
    packing, left = knapsacks.empty_packing(), chosen.copy()
    for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
        pattern[:], _ = knapsack(knapsacks.weights, knapsacks.weights, left, capacity, deadline, _STATES)
        left -= pattern
    return improved(knapsacks, packing, deadline)


def improved(knapsacks: Knapsacks, packing: Ints, deadline: Deadline) -> Ints:
    """Refill each bin from its own items and the unpacked ones, until no bin gains."""
    packing, values = packing.copy(), knapsacks.integer_profits
    free, gained = knapsacks.counts - packing.sum(axis=0), True
    while gained:
        gained = False
        for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
            refill, _ = knapsack(knapsacks.weights, values, free + pattern, capacity, deadline, _STATES)
            if (refill - pattern) @ values > 0:
                free += pattern - refill
                pattern[:] = refill
                gained = not deadline.expired
    return packing


class Dive:
    """Fixes patterns of the relaxation, solves it again for the other bins, and so on."""

    def __init__(self, knapsacks: Knapsacks, plateau: Plateau, lp: PatternLp, deadline: Deadline) -> None:
        self._knapsacks, self._plateau, self._lp, self._deadline = knapsacks, plateau, lp, deadline

    def packings(self, mix: Mix, least_profit: float, detours: int) -> Iterator[Ints]:
        """Where each descent ends. It ends early when the relaxation falls below `least_profit`.

        Taking the second choice of pattern is one detour, the third two; a descent makes `detours` at most.
        """
        knapsacks = self._knapsacks
        stack = self._children(knapsacks.empty_packing(), mix, detours)
        while stack and not self._deadline.expired:
            packing, detours = stack.pop()
            rest = self._relaxed_rest(packing)
            if rest is not None and rest.patterns.any() and knapsacks.profit(packing) + rest.profit >= least_profit:
                stack += self._children(packing, rest, detours)
            else:
                yield improved(knapsacks, packing, self._deadline)

    def _relaxed_rest(self, packing: Ints) -> Mix | None:
        plateau, empty = self._plateau.without(packing.sum(axis=0)), ~packing.any(axis=1)
        rest = replace(self._knapsacks, counts=plateau.limits, capacities=self._knapsacks.capacities[empty])
        return self._lp.solve(rest, plateau) if empty.any() else None

    def _children(self, packing: Ints, mix: Mix, detours: int) -> list[tuple[Ints, int]]:
        """Worst first. The best choice is all whole amounts at once, or else the pattern with the largest amount."""
        order = [at for at in np.argsort(-mix.amounts, kind="stable") if mix.patterns[at].any()]
        choices = [mix.patterns[[at]] for at in order[: detours + 1]]
        if choices and mix.amounts[order[0]] > 1 - 1e-6:
            choices[0] = np.repeat(mix.patterns, (mix.amounts + 1e-6).astype(int), axis=0)
        children = [(self._with(packing, patterns), detours - rank) for rank, patterns in enumerate(choices)]
        return [child for child in reversed(children) if (child[0] != packing).any()]

    def _with(self, packing: Ints, patterns: Ints) -> Ints:
        """Each pattern goes into the smallest empty bin that holds it, less any items that have run out."""
        packing, left = packing.copy(), self._plateau.limits - packing.sum(axis=0)
        empty = np.flatnonzero(~packing.any(axis=1)).tolist()
        for pattern in patterns:
            pattern = np.minimum(pattern, left)
            at = np.searchsorted(self._knapsacks.capacities[empty], pattern @ self._knapsacks.weights)
            if at < len(empty) and pattern.any():
                packing[empty.pop(at)] = pattern
                left -= pattern
        return packing
