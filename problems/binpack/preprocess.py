"""The preprocessing of Dell'Amico, Delorme, Iori and Martello (2019). Each step keeps some optimal packing."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Cut
from orbitalshrink.toolbox import Deadline, Ints, tolerances

from .checkers import by_completion
from .heuristics import fullest
from .instance import Knapsacks, NoPacking
from .pattern_lp import PatternLp, suits_pattern_lp
from .plateau import terms
from .surrogate import most_items

_REDUCTION_NODES = 100_000  # Of bin completion, for each try to fill the small bins.
_REDUCTION_FAILURES = 5
_MAX_DOMINANCE_TYPES = 1_000  # The pairs come from a product of two square matrices.


@dataclass(frozen=True)
class Reduced:
    """What is left beside the `fixed` packing: the same types, but only items with weight and profit; open `bins`."""

    knapsacks: Knapsacks
    fixed: Ints
    bins: Ints

    def restored(self, packing: Ints) -> Ints:
        whole = self.fixed.copy()
        whole[self.bins] += packing
        return whole

    def cuts(self) -> list[Cut]:
        """Tell a master what is fixed, and how much room is left."""
        knapsacks, fixed = self.knapsacks, self.fixed.sum(axis=0)
        closed = knapsacks.counts == 0
        cuts = [Cut({int(k): 1.0}, lower=float(fixed[k]), upper=float(fixed[k])) for k in np.flatnonzero(closed)]
        return [*cuts, Cut(terms(knapsacks.weights * ~closed), upper=float(knapsacks.capacities.sum()))]


def reduced(knapsacks: Knapsacks, steps: frozenset[str], deadline: Deadline) -> Reduced:
    weights, fixed, first = knapsacks.weights, knapsacks.empty_packing(), 0
    is_useful = (knapsacks.profits > 0) & (weights <= knapsacks.capacities.max(initial=-1))
    fixed[:1] = knapsacks.counts * (is_useful & (weights == 0))
    counts = knapsacks.counts * (is_useful & (weights > 0))
    if "reduction" in steps:
        first = _fill_small_bins(replace(knapsacks, counts=counts), fixed, deadline)
        counts = counts * ~fixed.any(axis=0)
    capacities = knapsacks.capacities[first:]
    if "lifting" in steps:
        capacities = lifted(weights, counts, capacities, deadline)
    return Reduced(replace(knapsacks, counts=counts, capacities=capacities), fixed, first + np.arange(len(capacities)))


def lifted(weights: Ints, counts: Ints, capacities: Ints, deadline: Deadline) -> Ints:
    """Each capacity, lowered to the most that the items can fill of it."""
    distinct, position = np.unique(weights, return_inverse=True)
    sizes, size_of = np.unique(capacities, return_inverse=True)
    totals = np.bincount(position, counts).astype(np.int64)
    most = [min(size, fullest(distinct, totals, size, deadline)[1]) for size in sizes.tolist()]
    return np.maximum.accumulate(np.array(most, dtype=np.int64))[size_of]


def _fill_small_bins(knapsacks: Knapsacks, fixed: Ints, deadline: Deadline) -> int:
    """Instance reduction: if the smallest bins hold all items that fit any of them, fill them. Returns how many.

    Those bins are of no use to other items, and their items then take no room elsewhere.
    """
    weights, capacities = knapsacks.weights, knapsacks.capacities
    order = np.argsort(weights)
    load_of_lightest = np.append(0, np.cumsum((weights * knapsacks.counts)[order]))
    # For each bin: the weight of all items that fit it, and the room in all bins up to it.
    loads = load_of_lightest[weights[order].searchsorted(capacities, "right")]
    rooms = np.cumsum(capacities)
    first = lightest = failures = 0
    for last in range(len(capacities)):
        packed, used = (loads[first - 1], rooms[first - 1]) if first else (0, 0)
        next_is_equal = capacities[last] in capacities[last + 1 : last + 2]
        if next_is_equal or loads[last] - packed > rooms[last] - used:
            continue
        chosen = knapsacks.counts * ((weights >= lightest) & (weights <= capacities[last]))
        small_bins = replace(knapsacks, capacities=capacities[first : last + 1])
        answer = by_completion(small_bins, chosen, _REDUCTION_NODES, deadline)
        if isinstance(answer, NoPacking):
            failures += 1
            if failures == _REDUCTION_FAILURES:
                break
        else:
            fixed[first : last + 1] += answer
            first, lightest = last + 1, capacities[last] + 1
    return first


def dominance(knapsacks: Knapsacks) -> Ints:
    """Pairs of types of which the first weighs no more and earns no less, with none between them."""
    types = np.flatnonzero(knapsacks.counts)
    if len(types) > _MAX_DOMINANCE_TYPES:
        return np.zeros((0, 2), dtype=np.int64)
    rank, profits = knapsacks.rank[types], knapsacks.profits[types]
    better = ((rank[:, None] < rank) & (profits[:, None] >= profits)).astype(np.float32)
    types_between = better @ better
    return types[np.argwhere((better > 0) & (types_between == 0))]


def dominance_cuts(knapsacks: Knapsacks, pairs: Ints) -> list[Cut]:
    """The worse type is taken only if all of the better one is. Otherwise a swap loses nothing."""
    counts = knapsacks.counts.tolist()
    return [Cut({worse: counts[better], better: -counts[worse]}, upper=0) for better, worse in pairs.tolist()]


def undominated(knapsacks: Knapsacks, packing: Ints, pairs: Ints) -> Ints:
    """The packing, with better items in place of worse ones until it obeys the pairs."""
    packing = packing.copy()
    while True:
        packed = packing.sum(axis=0)
        is_broken = (packed < knapsacks.counts)[pairs[:, 0]] & (packed > 0)[pairs[:, 1]]
        if not is_broken.any():
            return packing
        better, worse = pairs[is_broken.argmax()]
        bin_ = packing[:, worse].argmax()
        copies = min(packing[bin_, worse], knapsacks.counts[better] - packed[better])
        packing[bin_, [better, worse]] += copies, -copies


def number_cut(knapsacks: Knapsacks, deadline: Deadline) -> Cut:
    """A bound on the number of items, from the pattern LP in which each earns 1."""
    most, ones = most_items(knapsacks), (knapsacks.counts > 0).astype(np.int64)
    if suits_pattern_lp(knapsacks):
        lp = PatternLp(replace(knapsacks, profits=ones.astype(float)), deadline)
        solution = lp.solve(lp.everything(), knapsacks.capacities, cutoff=0, step=1, known_bound=most)
        if solution is not None and solution.bound < most:
            most = min(most, int(tolerances.round_down(solution.bound, 1, tolerances.DUAL_ERROR)))
    return Cut(terms(ones), upper=most)
