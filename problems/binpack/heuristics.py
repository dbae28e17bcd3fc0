"""Good packings without a proof."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .instance import Knapsacks, divided_up, first_come


@dataclass(frozen=True)
class FillingSettings:
    states: int = 20_000  # For one bin's knapsack. Large weights can take millions to prove a filling the best.
    many_types: int = 300  # With more types than these,
    many_in_a_bin: int = 50  # and more items to a bin than these, a random filling is tried first,
    swaps: int = 4  # with so many swaps.


SETTINGS = FillingSettings()


def split(knapsacks: Knapsacks, chosen: Ints, deadline: Deadline) -> Ints:
    """Fill one bin after the other as full as the chosen items allow; then trade for the other items."""
    packing, left = knapsacks.empty_packing(), chosen.copy()
    for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
        pattern[:], _ = fullest(knapsacks.weights, left, capacity, deadline)
        left -= pattern
    return improved(knapsacks, packing, deadline) if left.any() else packing


def fullest(weights: Ints, counts: Ints, capacity: int, deadline: Deadline) -> tuple[Ints, int]:
    """A subset sum and a bound on all. Among very many items, a random few and a swap nearly always fill the bin."""
    if _has_many_small_items(weights, counts, capacity):
        pattern = _random_filling(weights, counts, capacity)
        for _ in range(SETTINGS.swaps):
            pattern = with_best_swap(weights, weights, counts, pattern, capacity)
            if pattern @ weights == capacity:
                return pattern, capacity
    return knapsack(weights, weights, counts, capacity, deadline, SETTINGS.states)


def _has_many_small_items(weights: Ints, counts: Ints, capacity: int) -> bool:
    if np.count_nonzero(counts) <= SETTINGS.many_types:
        return False
    return bool(weights @ counts > capacity > SETTINGS.many_in_a_bin * weights[counts > 0].mean())


def _random_filling(weights: Ints, counts: Ints, capacity: int) -> Ints:
    """The types in a random order, up to the first item that does not fit."""
    order = np.random.default_rng(capacity).permutation(len(counts))
    loads = (weights * counts)[order]
    room_left = capacity - (np.cumsum(loads) - loads)
    pattern = np.zeros_like(counts)
    pattern[order] = np.clip(room_left // np.maximum(weights[order], 1), 0, counts[order])
    return pattern


def with_best_swap(weights: Ints, values: Ints, counts: Ints, chosen: Ints, capacity: int) -> Ints:
    """With one item in place of another, if that gains."""
    inside, outside = np.flatnonzero(chosen), np.flatnonzero(chosen < counts)
    outside = outside[np.argsort(weights[outside])]
    spare = capacity - chosen @ weights
    # For each item inside, how many of the lightest outside would fit in its place.
    fitting = weights[outside].searchsorted(weights[inside] + spare, side="right")
    best_of_lightest = np.append(0, np.maximum.accumulate(values[outside]))
    gains = best_of_lightest[fitting] - values[inside]
    swapped = chosen.copy()
    if gains.max(initial=0) > 0:
        candidates = outside[: fitting[gains.argmax()]]
        swapped[inside[gains.argmax()]] -= 1
        swapped[candidates[values[candidates].argmax()]] += 1
    return swapped


def improved(knapsacks: Knapsacks, packing: Ints, deadline: Deadline) -> Ints:
    """Refill each bin from its own items and the unpacked ones, until no bin gains."""
    packing, values = packing.copy(), knapsacks.integer_profits
    free, gained = knapsacks.counts - packing.sum(axis=0), True
    while gained:
        gained = False
        for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
            refill, _ = knapsack(knapsacks.weights, values, free + pattern, capacity, deadline, SETTINGS.states)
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
            new_bins = divided_up(missing, capacity // weight)
            rooms = np.append(rooms, np.full(new_bins, capacity))
        elif not len(rooms):
            rooms = np.array([capacity])
        fitting = rooms // weight if weight else np.full(len(rooms), count)
        taken = first_come(count, fitting)
        rooms -= taken * weight
        bins = np.flatnonzero(taken)
        places.append((type_, bins, taken[bins]))
    packing = np.zeros((len(rooms), len(weights)), dtype=np.int64)
    for type_, bins, taken in places:
        packing[bins, type_] = taken
    return packing
