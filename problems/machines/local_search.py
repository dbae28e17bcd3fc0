"""Iterated local search on the order in which jobs go to the first free machine."""

from collections.abc import Iterator

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Floats, Ints

from .lifting import offer_schedule
from .shop import Shop

_NEIGHBOURS = 400  # Orders that are scheduled at once.
_PATIENCE = 3  # After so many such steps without a gain, the best order is shaken.
_SHAKE = 3  # Swaps.
_MOST_REFUSALS = 3  # The shop then says too little of the model.
_WORK_A_JOB = 1.2e-4  # Seconds in one step, for the work clock.
_MISSED = 1e-7


def local_search(shop: Shop, context: Context) -> Iterator[None]:
    random, refusals = np.random.default_rng(context.seed), 0
    order = best = _by_due_dates(shop)
    cost = best_cost = np.inf
    while refusals < _MOST_REFUSALS:
        idle_steps = 0
        while idle_steps < _PATIENCE and not context.over:
            context.deadline.spend(_WORK_A_JOB * shop.jobs)
            orders = order[_moves(shop.jobs, random)]
            costs = _costs(shop, orders)
            idle_steps = 0 if costs.min() < cost else idle_steps + 1
            if costs.min() <= cost:
                order, cost = orders[costs.argmin()], costs.min()
        if cost < best_cost:
            times, machines = shop.scheduled(order[None])
            if shop.violations(times)[0] < _MISSED:
                refusals = 0 if offer_schedule(shop, times[0], machines[0], context) else refusals + 1
        if cost <= best_cost:
            best, best_cost = order, cost
        order, cost = best.copy(), np.inf
        for pair in random.integers(shop.jobs, size=(_SHAKE, 2)):
            order[pair] = order[pair[::-1]]
        yield


def _by_due_dates(shop: Shop) -> Ints:
    charges = shop.charges
    due = (charges.floors - charges.lags).min(axis=1, initial=np.inf)
    return np.lexsort((shop.earliest, np.minimum(due, shop.latest)))


def _moves(jobs: int, random: np.random.Generator) -> Ints:
    """Permutations of the places. Half of them move one job, and the others swap two."""
    one, other = random.integers(jobs, size=(2, _NEIGHBOURS))
    keys, lines = np.tile(np.arange(jobs, dtype=float), (_NEIGHBOURS, 1)), np.arange(_NEIGHBOURS)
    keys[lines, one] = other + np.sign(other - one) / 2
    keys[lines[::2], other[::2]] = one[::2]
    return keys.argsort(axis=1)


def _costs(shop: Shop, orders: Ints) -> Floats:
    """Missing a deadline by one unit weighs more than all jobs being that late."""
    times = shop.scheduled(orders)[0]
    penalty = 100 * (1 + float(shop.charges.weights.sum()))
    return shop.charges.total(times) + penalty * shop.violations(times)
