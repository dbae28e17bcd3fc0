"""How a dive packs: it fills some bins with patterns of the LP's solution, and solves the LP again for the others."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.toolbox import Floats, Ints, dive

from .instance import first_come
from .pattern_lp import AMOUNT_NOISE, LP_NOISE, PatternLp
from .patterns import Limits, PatternSolution

DIVE = "dive"  # Its name in the summary.


@dataclass(frozen=True)
class DiveSettings:
    choices: int = 4  # Ways on from one partial packing. Those that fail at once count as no discrepancy.
    narrow_below: float = 0.6  # With less than this fraction of its bins left, an LP gives way to a smaller one,
    few_bins: int = 5  # unless they are as few as these.
    many_bins: int = 25  # With more empty bins than these, a bold step fixes all patterns
    bold_amount: float = 0.55  # whose fractional amount is above this.
    least_random_factor: float = 0.6  # A random dive ranks patterns by their amounts times a factor from this to 1.


SETTINGS = DiveSettings()


@dataclass(frozen=True)
class Partial:
    """A packing so far, which of its bins are still `empty`, and the `limits` and the `lp` for those.

    No way to complete it earns more than `bound`. It is `bold` while the dive has taken only first choices.
    """

    packing: Ints
    empty: Ints
    limits: Limits
    lp: PatternLp
    bound: float = math.inf
    bold: bool = True


class PatternDiver:
    """Its descents end where the LP falls below `cutoff`, which may be raised while it runs."""

    def __init__(self, lp: PatternLp, cutoff: float, step: float, random: np.random.Generator | None = None) -> None:
        self.cutoff, self._step, self._random = cutoff, step, random
        self._lp, self._knapsacks = lp, lp.knapsacks
        self._types = len(lp.knapsacks.counts)
        self._heavy_first = np.lexsort((-lp.knapsacks.profits, -lp.knapsacks.weights))

    def steps(self, limits: Limits, discrepancies: int) -> Iterator[tuple[Partial, PatternSolution | None]]:
        """Each partial packing that the dive visits, with the LP's solution if the descent goes on from there."""
        root = Partial(self._knapsacks.empty_packing(), np.arange(len(self._knapsacks.capacities)), limits, self._lp)
        return dive(self, root, discrepancies, retries=SETTINGS.choices)

    def relax(self, partial: Partial) -> PatternSolution | None:
        if not (len(partial.empty) and partial.limits.upper[: self._types].any()):
            return None
        earned = self._knapsacks.profit(partial.packing)
        bins, cutoff = self._knapsacks.capacities[partial.empty], self.cutoff - earned
        solution = partial.lp.solve(partial.limits, bins, cutoff, self._step, partial.bound - earned)
        if solution is None:
            return None
        within_reach = min(solution.bound, solution.profit + LP_NOISE * abs(solution.profit))
        return solution if within_reach >= cutoff else None

    def choices(
        self, partial: Partial, solution: PatternSolution, tabu: frozenset[Hashable]
    ) -> Iterator[tuple[Partial, frozenset[Hashable]]]:
        """Each fixes the whole amounts and one more pattern; a bold one, all that fill more than half a bin."""
        places = [np.repeat(solution.patterns.weights, pattern) for pattern in solution.patterns.table]
        keys = [weights.tobytes() for weights in places]
        whole = (solution.amounts + AMOUNT_NOISE).astype(int)
        fractions = (solution.amounts - whole) * solution.patterns.table.any(axis=1)
        bound = min(partial.bound, self._knapsacks.profit(partial.packing) + solution.bound)

        for attempt in range(SETTINGS.choices):
            inherits_boldness = partial.bold and attempt == 0
            is_bold = inherits_boldness and len(partial.empty) > SETTINGS.many_bins
            ranked = self._ranked(fractions * [key not in tabu for key in keys])
            rounded_up = [at for at in ranked if is_bold and fractions[at] > SETTINGS.bold_amount]
            chosen: frozenset[Hashable] = frozenset()
            if len(rounded_up) <= 1:
                rounded_up = ranked[:1]
                chosen = frozenset(keys[at] for at in rounded_up)
            copies = whole
            if self._random is not None and ranked and not is_bold:
                copies = self._random.binomial(whole, 0.5)
            fixed = rounded_up + np.repeat(np.arange(len(copies)), copies).tolist()

            child = self._with_patterns(partial, [places[at] for at in fixed], solution.taken)
            if len(child.empty) == len(partial.empty):
                return
            yield replace(child, lp=self._lp_for(child), bound=bound, bold=inherits_boldness), chosen
            if not ranked:
                return
            tabu |= chosen

    def _ranked(self, fractions: Floats) -> list[int]:
        """The patterns with a fractional amount, the largest first."""
        scores = fractions
        if self._random is not None:
            scores = fractions * self._random.uniform(SETTINGS.least_random_factor, 1, len(fractions))
        return [at for at in np.argsort(-scores, kind="stable").tolist() if fractions[at] > AMOUNT_NOISE]

    def _lp_for(self, partial: Partial) -> PatternLp:
        counts, bins = partial.limits.upper[: self._types], self._knapsacks.capacities[partial.empty]
        is_much_smaller = SETTINGS.few_bins < len(bins) < SETTINGS.narrow_below * len(partial.lp.knapsacks.capacities)
        return partial.lp.narrowed(counts, bins) if is_much_smaller and counts.any() else partial.lp

    def _with_patterns(self, partial: Partial, patterns: list[Ints], taken: Floats) -> Partial:
        """Each pattern, a list of places, is filled with items that the LP takes, and gets the smallest empty bin."""
        knapsacks, limits = self._knapsacks, partial.limits
        packing, empty = partial.packing.copy(), partial.empty
        left = np.minimum(limits.upper[: self._types], np.ceil(taken - AMOUNT_NOISE).astype(np.int64))
        for number, places in enumerate(patterns):
            items = self._items_for(places, left)
            load = items @ knapsacks.weights
            at = knapsacks.capacities[empty].searchsorted(load)
            # Among several, a pattern that has lost items to the others would only waste room.
            wastes_room = number > 0 and load < places.sum()
            if at < len(empty) and items.any() and not wastes_room:
                packing[empty[at]] = items
                empty = np.delete(empty, at)
                left = left - items
        by_type = (packing - partial.packing).sum(axis=0)
        packed = np.append(by_type, partial.lp.sums @ by_type)
        rest = Limits(np.maximum(limits.lower - packed, 0), np.maximum(limits.upper - packed, 0))
        return Partial(packing, empty, rest, partial.lp)

    def _items_for(self, places: Ints, left: Ints) -> Ints:
        """From the largest place down, each gets the heaviest item that fits it."""
        items = np.zeros(self._types, dtype=np.int64)
        negated_weights = -self._knapsacks.weights[self._heavy_first]
        weights, counts = np.unique(places, return_counts=True)
        for weight, count in zip(weights[::-1], counts[::-1], strict=True):
            fitting = self._heavy_first[negated_weights.searchsorted(-weight) :]
            items[fitting] += first_come(count, (left - items)[fitting])
        return items
