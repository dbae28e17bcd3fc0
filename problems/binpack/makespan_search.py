"""The least capacity at which the jobs fit into the machines."""

import heapq
from dataclasses import replace

import numpy as np

from orbitalshrink import Context
from orbitalshrink.toolbox import Ints

from .equal_bins import EqualBins
from .instance import Knapsacks, NoPacking, divided_up
from .recognise_makespan import UNIT_ERROR, MakespanLayout

_SECONDS = 5.0  # All its work.
_EFFORT = 0.5  # For one capacity.
_MOST_PATTERNS = 100_000
_MOST_JOBS = 20_000  # The first schedule places them one by one.


class MakespanSearch:
    def __init__(self, layout: MakespanLayout, context: Context) -> None:
        self._layout, self._jobs = layout, layout.bins.knapsacks
        self._context = context.until(context.deadline.after_work(_SECONDS))

    def run(self) -> None:
        """The optimum is most often near the bound, so capacities go up from there in growing strides."""
        jobs, context = self._jobs, self._context
        if jobs.counts.sum() > _MOST_JOBS:
            return
        least = max(divided_up(int(jobs.weights @ jobs.counts), len(jobs.capacities)), int(jobs.weights.max()))
        self._prove(least)
        reached, stride = self._offer(_longest_first(jobs)), 0
        while least < reached and not context.over:
            capacity = least + min(stride, (reached - least - 1) // 2)
            machines = replace(jobs, capacities=np.full_like(jobs.capacities, capacity))
            answer = EqualBins(machines, context, _MOST_PATTERNS, None).decide(context, _EFFORT)
            if isinstance(answer, NoPacking):
                least, stride = capacity + 1, 2 * stride + 1  # An undecided capacity is passed over, without a proof.
                if answer is NoPacking.IMPOSSIBLE:
                    self._prove(least)
            else:
                reached = self._offer(answer)

    def _offer(self, packing: Ints) -> int:
        """Returns its largest load."""
        if (values := self._layout.values(packing)) is not None:
            self._context.offer(values)
        return int((packing @ self._jobs.weights).max())

    def _prove(self, load: int) -> None:
        layout = self._layout
        time = max(layout.unit * load * (1 - UNIT_ERROR), float(layout.model.lower[layout.end]))
        self._context.offer_bound(layout.model.costs[layout.end] * time, with_offset=False)


def _longest_first(jobs: Knapsacks) -> Ints:
    """Each job goes to the machine with the least load (Graham, 1969)."""
    packing, loads = jobs.empty_packing(), [(0, machine) for machine in range(len(jobs.capacities))]
    order = np.argsort(-jobs.weights, kind="stable")
    for type_ in np.repeat(order, jobs.counts[order]).tolist():
        load, machine = loads[0]
        heapq.heapreplace(loads, (load + int(jobs.weights[type_]), machine))
        packing[machine, type_] += 1
    return packing
