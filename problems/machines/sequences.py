"""A machine's jobs as a vehicle's route, on which only lateness costs. Precedences and shared charges are left out."""

from dataclasses import replace

import numpy as np

from orbitalshrink.toolbox import tolerances

from ..tours._labels import MOST_NODES
from ..tours.fleet import Fleet, Lateness, Resource, VehicleKind
from .shop import Shop


def as_a_fleet(shop: Shop) -> Fleet | None:
    """None if no job has a cost of its own, or there are too many."""
    charges, nodes = shop.charges, shop.jobs + 1
    own = np.flatnonzero(charges.has_one_job)
    if not len(own) or nodes > MOST_NODES:
        return None
    jobs = charges.lags[:, own].argmax(axis=0)
    lines = np.array([(jobs[:at] == job).sum() for at, job in enumerate(jobs)])
    due, weights = np.zeros((2, lines.max() + 1, nodes))
    due[lines, jobs + 1], weights[lines, jobs + 1] = charges.floors[own] - charges.lags[jobs, own], charges.weights[own]

    use = np.full((nodes, nodes), -np.inf)
    use[0, 1:], use[1:, 1:] = shop.earliest, shop.gaps
    unordered = replace(shop, precedences=np.full_like(shop.gaps, -np.inf))
    latest = np.minimum(shop.latest, unordered.last_useful_times) + tolerances.FEASIBILITY / 10
    clock = Resource(use, np.append(0, shop.earliest), np.append(0, latest))
    costs = np.diag(np.full(nodes, np.inf))
    kind = VehicleKind(costs, (clock,), shop.machines, lateness=Lateness(due, weights)).tightened()
    constant = tolerances.safe_sum(np.append(charges.weights * charges.floors, shop.constant))
    return Fleet([kind], np.arange(nodes) > 0, constant, np.zeros((0, 1)), np.zeros(0))
