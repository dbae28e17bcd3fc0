"""From schedules to the model's columns."""

from collections.abc import Sequence

import numpy as np

from orbitalshrink import Context, Lifted
from orbitalshrink.toolbox import Floats, Ints

from ..tours.fleet import Route
from .shop import Shop


def offer_schedule(shop: Shop, times: Floats, machines: Ints, context: Context) -> bool:
    """An engine sets the pairs' binaries and the costs. If other rows tell the machines apart, it picks those too."""
    lower, upper = shop.model.lower.copy(), shop.model.upper.copy()
    lower[shop.times] = upper[shop.times] = times
    placed = upper.copy()
    placed[shop.places] = machines == np.arange(shop.machines)[:, None]
    return any(isinstance(context.complete(lower, each), Lifted) for each in (placed, upper))


def dealt_out(shop: Shop, times: Floats) -> Ints:
    """In the order of their starts, each job gets the machine that has been free the longest."""
    starts, durations = times + shop.intervals[0], shop.intervals[1]
    free, machines = np.full(shop.machines, -np.inf), np.zeros(shop.jobs, dtype=np.int64)
    for job in np.argsort(starts, kind="stable").tolist():
        machines[job] = free.argmin()
        free[machines[job]] = starts[job] + durations[job]
    return machines


class SequenceLifter:
    """A route is the jobs of one machine, numbered from 1."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop

    def offer(self, routes: Sequence[Route], context: Context) -> None:
        """Each job is as early as its machine and its precedences allow."""
        shop = self._shop
        lags, machines, times = shop.precedences.copy(), np.zeros(shop.jobs, dtype=np.int64), shop.earliest
        for machine, route in enumerate(routes):
            jobs = np.array(route.customers) - 1
            before, after = jobs[np.array(np.triu_indices(len(jobs), 1))]
            lags[before, after], machines[jobs] = np.maximum(lags, shop.gaps)[before, after], machine
        for _ in range(shop.jobs):
            times = np.maximum(times, (times[:, None] + lags).max(axis=0))
        offer_schedule(shop, times, machines, context)

    def settle(self, routes: Sequence[Route], context: Context) -> bool:
        """Bounds on columns cannot hold the jobs to an order, so CP-SAT is left to decide."""
        return False
