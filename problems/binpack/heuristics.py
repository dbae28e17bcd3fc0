"""Good packings without a proof."""

import numpy as np

from orbitalshrink.toolbox import Deadline, Ints, knapsack

from .instance import Knapsacks

_SAMPLE, _SAMPLE_STATES = 100, 500_000
_STATES = 20_000  # For one bin's knapsack. Large weights can take millions to prove a filling the best.


def split(knapsacks: Knapsacks, chosen: Ints, deadline: Deadline) -> Ints:
    """Fill one bin after the other as full as the chosen items allow; then trade for the other items."""
    packing, left = knapsacks.empty_packing(), chosen.copy()
    for pattern, capacity in zip(packing, knapsacks.capacities.tolist(), strict=True):
        pattern[:] = _fullest(knapsacks.weights, left, capacity, deadline)
        left -= pattern
    return improved(knapsacks, packing, deadline) if left.any() else packing


def _fullest(weights: Ints, counts: Ints, capacity: int, deadline: Deadline) -> Ints:
    """Among very many items, those of nearly one weight fill a gap badly. So a sample of all weights fills the last."""
    pattern, types = np.zeros_like(counts), np.flatnonzero(counts)
    if len(types) > 3 * _SAMPLE and weights @ counts > capacity > _SAMPLE * weights[types].mean():
        types = types[np.argsort(-weights[types], kind="stable")]
        sample = types[np.linspace(0, len(types) - 1, _SAMPLE).astype(int)]
        bulk = types[~np.isin(types, sample)]
        loads, room = (weights * counts)[bulk], capacity - int(weights[sample] @ counts[sample]) // 2
        pattern[bulk] = np.clip((room - (np.cumsum(loads) - loads)) // np.maximum(weights[bulk], 1), 0, counts[bulk])
        if loads.sum() > room:
            counts = counts * np.isin(np.arange(len(counts)), sample)
    room = capacity - int(pattern @ weights)
    return (
        pattern
        + knapsack(
            weights,
            weights,
            np.maximum(counts - pattern, 0),
            room,
            deadline,
            _SAMPLE_STATES if pattern.any() else _STATES,
        )[0]
    )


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
