"""Diving: fix patterns of the relaxation, solve it again for the other bins, and so on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .pattern_lp import Limits, Mix, PatternLp

_NARROW_AT = 0.6  # With this share of its bins left, a relaxation gives way to a smaller one.
_MANY_BINS = 25  # Above this, a step fixes all patterns that more than half a bin holds.


@dataclass(frozen=True)
class Partial:
    """A packing so far, which of its bins are still `empty`, and limits on what they take."""

    packing: Ints
    empty: Ints
    limits: Limits
    lp: PatternLp


class Dive:
    """Its descents end where the relaxation falls below `need`, which may be raised while it runs.

    Taking the second choice of pattern is one detour, the third two; a descent makes `detours` at most.
    """

    def __init__(self, lp: PatternLp, need: float, step: float, random: np.random.Generator | None = None) -> None:
        self.need, self._step, self._random = need, step, random
        self._lp, self._knapsacks = lp, lp.knapsacks
        self._heavy_first = np.lexsort((-lp.knapsacks.profits, -lp.knapsacks.weights))

    def steps(self, limits: Limits, detours: int) -> Iterator[tuple[Partial, bool]]:
        """Each partial packing that it visits, and whether the descent goes on from there."""
        knapsacks = self._knapsacks
        root = Partial(knapsacks.empty_packing(), np.arange(len(knapsacks.capacities)), limits, self._lp)
        stack = [(root, detours, np.inf)]
        while stack:
            partial, detours, ceiling = stack.pop()
            partial, earned, children = self._narrowed(partial), knapsacks.profit(partial.packing), []
            if len(partial.empty) and partial.limits.upper[: len(knapsacks.counts)].any():
                bins, need = knapsacks.capacities[partial.empty], self.need - earned
                mix = partial.lp.solve(partial.limits, bins, need, self._step, ceiling - earned)
                if mix is not None and min(mix.bound, mix.profit + 1e-9 * abs(mix.profit)) >= need:
                    ceiling = min(ceiling, earned + mix.bound)
                    children = [
                        (child, detours - cost, ceiling) for child, cost in self._children(partial, mix, detours)
                    ]
            stack += reversed(children)
            yield partial, bool(children)

    def _narrowed(self, partial: Partial) -> Partial:
        counts, bins = partial.limits.upper[: len(self._knapsacks.counts)], self._knapsacks.capacities[partial.empty]
        if counts.any() and 5 < len(bins) < _NARROW_AT * len(partial.lp.knapsacks.capacities):
            return replace(partial, lp=partial.lp.narrowed(counts, bins))
        return partial

    def _children(self, partial: Partial, mix: Mix, detours: int) -> Iterator[tuple[Partial, int]]:
        """Best first, each with the detours that it takes. Fixing several patterns at once comes free."""
        amounts, table = mix.amounts, mix.patterns.table
        noise = 1.0 if self._random is None else self._random.uniform(0.6, 1, len(amounts))
        order = [at for at in np.argsort(-amounts * noise, kind="stable") if table[at].any()]
        copies = (amounts + (0.45 if len(partial.empty) > _MANY_BINS else 1e-6)).astype(int)
        whole = [at for at in order for _ in range(copies[at])]
        choices = [([at], rank) for rank, at in enumerate(order[: detours + 1])]
        for chosen, cost in [(whole, 0), *choices] if len(whole) > 1 else choices:
            places = [np.repeat(mix.patterns.weights, table[at])[::-1] for at in chosen]
            if len((child := self._with(partial, places, mix.taken)).empty) < len(partial.empty):
                yield child, cost

    def _with(self, partial: Partial, patterns: list[Ints], taken: Floats) -> Partial:
        """Each place gets the heaviest item that fits and that the relaxation takes; each pattern, the smallest bin."""
        knapsacks, order, types = self._knapsacks, self._heavy_first, len(taken)
        packing, empty, negated = partial.packing.copy(), partial.empty, -knapsacks.weights[order]
        left = np.minimum(partial.limits.upper[:types], np.ceil(taken - 1e-6).astype(np.int64))
        for number, places in enumerate(patterns):
            pattern = np.zeros(types, dtype=np.int64)
            for weight, count in zip(*(each[::-1] for each in np.unique(places, return_counts=True)), strict=True):
                fitting = order[negated.searchsorted(-weight) :]
                free = (left - pattern)[fitting]
                pattern[fitting] += np.clip(count - (np.cumsum(free) - free), 0, free)
            load = pattern @ knapsacks.weights
            at = knapsacks.capacities[empty].searchsorted(load)
            # Among several, a pattern that has lost items to the others would only waste room.
            if at < len(empty) and pattern.any() and (number == 0 or load == places.sum()):
                packing[empty[at]], empty, left = pattern, np.delete(empty, at), left - pattern
        packed = (packing - partial.packing).sum(axis=0)
        packed = np.append(packed, partial.lp.sums @ packed)
        lower, upper = (np.maximum(limit - packed, 0) for limit in (partial.limits.lower, partial.limits.upper))
        return Partial(packing, empty, Limits(lower, upper), partial.lp)
