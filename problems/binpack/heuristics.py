"""Good packings without a proof."""

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .instance import Knapsacks

_MANY, _MANY_IN_A_BIN, _SWAPS = 300, 50, 4
_STATES = 20_000  # For one bin's knapsack. Large weights can take millions to prove a filling the best.


def split(knapsacks: Knapsacks, chosen: Ints, deadline: Deadline) -> Ints:
    """Fill one bin after the other as full as the chosen items allow; then trade for the other items."""
    packing, left = knapsacks.empty_packing(), chosen.copy()
    for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
        pattern[:], _ = fullest(knapsacks.weights, left, capacity, deadline)
        left -= pattern
    return improved(knapsacks, packing, deadline) if left.any() else packing


def fullest(weights: Ints, counts: Ints, capacity: int, deadline: Deadline) -> tuple[Ints, int]:
    """A subset sum and a bound on all. Among very many items, a random few and a swap nearly always fill the bin."""
    if np.count_nonzero(counts) > _MANY and weights @ counts > capacity > _MANY_IN_A_BIN * weights[counts > 0].mean():
        order, pattern = np.random.default_rng(capacity).permutation(len(counts)), np.zeros_like(counts)
        loads = (weights * counts)[order]
        pattern[order] = np.clip(
            (capacity - np.cumsum(loads) + loads) // np.maximum(weights[order], 1), 0, counts[order]
        )
        for _ in range(_SWAPS):
            if (pattern := with_best_swap(weights, weights, counts, pattern, capacity)) @ weights == capacity:
                return pattern, capacity
    return knapsack(weights, weights, counts, capacity, deadline, _STATES)


def with_best_swap(weights: Ints, values: Ints, counts: Ints, chosen: Ints, capacity: int) -> Ints:
    """With one item in place of another, if that gains."""
    chosen, inside, outside = chosen.copy(), np.flatnonzero(chosen), np.flatnonzero(chosen < counts)
    outside = outside[np.argsort(weights[outside])]
    fitting = weights[outside].searchsorted(weights[inside] + capacity - chosen @ weights, side="right")
    gains = np.append(0, np.maximum.accumulate(values[outside]))[fitting] - values[inside]
    if gains.max(initial=0) > 0:
        candidates = outside[: fitting[gains.argmax()]]
        chosen[inside[gains.argmax()]] -= 1
        chosen[candidates[values[candidates].argmax()]] += 1
    return chosen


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


def first_fit(weights: Ints, counts: Ints, capacity: int) -> Ints:
    """First fit decreasing, with as many bins as it takes. Every item fits into an empty one."""
    rooms, places = np.zeros(0, dtype=np.int64), []
    for type_ in np.argsort(-weights, kind="stable").tolist():
        weight, count = int(weights[type_]), int(counts[type_])
        if weight:
            missing = max(0, count - int((rooms // weight).sum()))
            rooms = np.append(rooms, np.full(-(-missing // (capacity // weight)), capacity))
        elif not len(rooms):
            rooms = np.array([capacity])
        fitting = rooms // weight if weight else np.full(len(rooms), count)
        taken = np.clip(count - (np.cumsum(fitting) - fitting), 0, fitting)
        rooms -= taken * weight
        places.append((type_, bins := np.flatnonzero(taken), taken[bins]))
    packing = np.zeros((len(rooms), len(weights)), dtype=np.int64)
    for type_, bins, taken in places:
        packing[bins, type_] = taken
    return packing
