"""Diving: fix patterns of the relaxation, solve it again for the other bins, and so on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .pattern_lp import Limits, Mix, PatternLp

_NARROW_AT = 0.6  # With this share of its bins left, a relaxation gives way to a smaller one.
_MANY_BINS = 25
_TRIES = 4  # Ways on from one fork.


@dataclass(frozen=True)
class Partial:
    """A packing so far, which of its bins are still `empty`, and limits on what they take."""

    packing: Ints
    empty: Ints
    limits: Limits
    lp: PatternLp


@dataclass
class _Fork:
    """A partial packing whose relaxation holds, and the ways on that are left. Patterns that were `passed` stay out."""

    partial: Partial
    mix: Mix
    ceiling: float
    detours: int
    passed: frozenset[bytes]
    bold: bool
    tries: int = _TRIES


class Dive:
    """Its descents end where the relaxation falls below `need`, which may be raised while it runs.

    Going on from a fork a second time is a detour, of which a descent makes `detours` at most.
    """

    def __init__(self, lp: PatternLp, need: float, step: float, random: np.random.Generator | None = None) -> None:
        self.need, self._step, self._random = need, step, random
        self._lp, self._knapsacks = lp, lp.knapsacks
        self._heavy_first = np.lexsort((-lp.knapsacks.profits, -lp.knapsacks.weights))

    def steps(self, limits: Limits, detours: int) -> Iterator[tuple[Partial, bool]]:
        """Each partial packing that it visits, and whether the descent goes on from there."""
        knapsacks = self._knapsacks
        root = Partial(knapsacks.empty_packing(), np.arange(len(knapsacks.capacities)), limits, self._lp)
        mix = self._relaxed(root, np.inf)
        forks = [_Fork(root, mix, mix.bound, detours, frozenset(), bold=True)] if mix else []
        yield root, bool(forks)
        while forks:
            fork = forks[-1]
            bold, passed = fork.bold, fork.passed
            if fork.detours < 0 or not fork.tries or (child := self._next_child(fork)) is None:
                forks.pop()
                continue
            fork.tries -= 1
            if mix := self._relaxed(child := self._narrowed(child), fork.ceiling):
                ceiling = min(fork.ceiling, knapsacks.profit(child.packing) + mix.bound)
                forks.append(_Fork(child, mix, ceiling, fork.detours, passed, bold))
                fork.detours -= 1
            yield child, bool(mix)

    def _relaxed(self, partial: Partial, ceiling: float) -> Mix | None:
        knapsacks, earned = self._knapsacks, self._knapsacks.profit(partial.packing)
        if not (len(partial.empty) and partial.limits.upper[: len(knapsacks.counts)].any()):
            return None
        bins, need = knapsacks.capacities[partial.empty], self.need - earned
        mix = partial.lp.solve(partial.limits, bins, need, self._step, ceiling - earned)
        return mix if mix and min(mix.bound, mix.profit + 1e-9 * abs(mix.profit)) >= need else None

    def _narrowed(self, partial: Partial) -> Partial:
        counts, bins = partial.limits.upper[: len(self._knapsacks.counts)], self._knapsacks.capacities[partial.empty]
        if counts.any() and 5 < len(bins) < _NARROW_AT * len(partial.lp.knapsacks.capacities):
            return replace(partial, lp=partial.lp.narrowed(counts, bins))
        return partial

    def _next_child(self, fork: _Fork) -> Partial | None:
        """Whole amounts, and one more pattern. While that goes well, all that more than half a bin holds."""
        mix, random = fork.mix, self._random
        places = [np.repeat(mix.patterns.weights, pattern) for pattern in mix.patterns.table]
        copies = (mix.amounts + 1e-6).astype(int)
        rests = (mix.amounts - copies) * [len(each) > 0 and each.tobytes() not in fork.passed for each in places]
        order = np.argsort(-rests * (1.0 if random is None else random.uniform(0.6, 1, len(rests))), kind="stable")
        order = order[rests[order] > 1e-6].tolist()
        bold, fork.bold = fork.bold and len(fork.partial.empty) > _MANY_BINS, False
        if not (bold and len(chosen := [at for at in order if rests[at] > 0.55]) > 1):
            chosen = order[:1]
            fork.passed |= {places[at].tobytes() for at in chosen}
        if not order:
            fork.tries = 1
        elif random is not None and not bold:
            copies = random.binomial(copies, 0.5)
        chosen += np.repeat(np.arange(len(copies)), copies).tolist()
        child = self._with(fork.partial, [places[at] for at in chosen], mix.taken)
        return child if len(child.empty) < len(fork.partial.empty) else None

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
