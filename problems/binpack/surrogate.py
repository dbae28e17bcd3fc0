"""The one large knapsack that has the capacity of all bins."""

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from .heuristics import with_best_swap
from .instance import Knapsacks

_QUICK_STATES, _STATES = 100_000, 2_000_000
_HALVINGS = 40


def surrogate(knapsacks: Knapsacks, deadline: Deadline) -> tuple[Ints, float]:
    """Its best items as far as they are found, and a bound on the profit."""
    weights, profits, counts = knapsacks.weights, knapsacks.integer_profits, knapsacks.counts
    room = int(knapsacks.capacities.sum())
    chosen, most = knapsack(weights, profits, counts, room, deadline, _QUICK_STATES)
    if most > chosen @ profits:
        # Where profits are weights plus a constant, the core grows too wide. The number of items settles those.
        greedy = np.floor(_fractional(knapsacks, profits, room)).astype(np.int64)
        greedy = with_best_swap(weights, profits, counts, greedy, room)
        chosen = max(chosen, greedy, key=lambda choice: int(choice @ profits))
        most = min(most, _bound_by_number(knapsacks, room))
    if most > chosen @ profits:
        other, bound = knapsack(weights, profits, counts, room, deadline, _STATES)
        chosen, most = max(chosen, other, key=lambda choice: int(choice @ profits)), min(most, bound)
    return chosen, as_profit(knapsacks, most)


def as_profit(knapsacks: Knapsacks, bound: int) -> float:
    """A bound on the integer profits as one on the profits."""
    return (bound + (knapsacks.profit_unit is None) * float(knapsacks.counts.sum())) * knapsacks.integer_unit


def _fractional(knapsacks: Knapsacks, values: Floats | Ints, room: int) -> Floats:
    """The LP optimum."""
    weights, taken = np.maximum(knapsacks.weights, 1e-30), np.zeros(len(values))
    order = np.argsort(-values / weights)[: int((values > 0).sum())]
    loads = (knapsacks.weights * knapsacks.counts)[order]
    taken[order] = np.clip((room - (np.cumsum(loads) - loads)) / weights[order], 0, knapsacks.counts[order])
    return taken


def most_items(knapsacks: Knapsacks) -> int:
    """The lightest items go first."""
    return int(_fractional(knapsacks, np.ones(len(knapsacks.counts)), int(knapsacks.capacities.sum())).sum() + 1e-6)


def _bound_by_number(knapsacks: Knapsacks, room: int) -> int:
    """Charge a price for each item, and refund it for the most that can fit. The price that is best lies by halving."""
    profits, number = knapsacks.integer_profits, most_items(knapsacks)
    low, high, best = 0, int(profits.max()), np.inf
    for _ in range(_HALVINGS):
        price = (low + high) // 2
        taken = _fractional(knapsacks, profits - price, room)
        best = min(best, price * number + float(taken @ (profits - price)))
        low, high = (price + 1, high) if taken.sum() > number else (low, price - 1)
        if low > high:
            break
    return int(best * (1 + 1e-12))
