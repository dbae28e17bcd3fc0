"""The surrogate relaxation: one knapsack with the capacity of all bins. It holds the items of every packing."""

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack, tolerances

from .heuristics import with_best_swap
from .instance import Knapsacks

NAME = "surrogate knapsack"

_QUICK_STATES, _STATES = 100_000, 2_000_000  # For the knapsack kernel, before and after the bound by number.
_HALVINGS = 40
_NO_WEIGHT = 1e-30  # Stands for 0 in a divisor.
_SUM_ERROR = 1e-12  # Relative, of the LP's value in floating point. The bound is raised by it before it is rounded.


def solve(knapsacks: Knapsacks, deadline: Deadline) -> tuple[Ints, float]:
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
    """A bound on the integer profits as one on the profits. Without a unit, each item may have been rounded down."""
    rounding = float(knapsacks.counts.sum()) if knapsacks.profit_unit is None else 0.0
    return (bound + rounding) * knapsacks.integer_unit


def _fractional(knapsacks: Knapsacks, values: Floats | Ints, room: int) -> Floats:
    """The LP optimum: the items with the most value for their weight go first."""
    weights, taken = np.maximum(knapsacks.weights, _NO_WEIGHT), np.zeros(len(values))
    order = np.argsort(-values / weights)[: int((values > 0).sum())]
    loads = (knapsacks.weights * knapsacks.counts)[order]
    room_left = room - (np.cumsum(loads) - loads)
    taken[order] = np.clip(room_left / weights[order], 0, knapsacks.counts[order])
    return taken


def most_items(knapsacks: Knapsacks) -> int:
    """No packing has more items than the surrogate knapsack holds of the lightest."""
    taken = _fractional(knapsacks, np.ones(len(knapsacks.counts)), int(knapsacks.capacities.sum()))
    return int(taken.sum() + tolerances.INTEGRALITY)


def _bound_by_number(knapsacks: Knapsacks, room: int) -> int:
    """A Lagrangian bound: charge a price for each item, and refund it for the most that can fit.

    No packing loses by that, whatever the price. Bisection finds the best one.
    """
    profits, number = knapsacks.integer_profits, most_items(knapsacks)
    low, high, best = 0, int(profits.max()), np.inf
    for _ in range(_HALVINGS):
        price = (low + high) // 2
        taken = _fractional(knapsacks, profits - price, room)
        best = min(best, price * number + float(taken @ (profits - price)))
        low, high = (price + 1, high) if taken.sum() > number else (low, price - 1)
        if low > high:
            break
    return int(best * (1 + _SUM_ERROR))
