"""How many employees the explicit model needs."""

import numpy as np

from orbitalshrink import InputError, find_violation
from orbitalshrink.toolbox import Deadline, lp_optimum, tolerances

from .annealing import Annealing
from .staffing import MAX_ARCS, Staffing


def useful_sizes(staffing: Staffing, deadline: Deadline) -> list[int]:
    """For each crew, no more than a quick roster's cost pays for. That holds only while nothing earns money."""
    crews, outer, sizes = staffing.crews, staffing.outer, [crew.size for crew in staffing.crews]
    costs = np.concatenate([outer.costs, outer.lower[outer.costs > 0], *(crew.costs for crew in crews)])
    if staffing.exact is not None and (costs >= 0).all():
        left = staffing.after(Annealing(staffing, staffing.exact, 0).run(deadline))
        if (best := lp_optimum(left, deadline)) is not None and find_violation(left, best.values) is None:
            for at, (crew, graph) in enumerate(zip(crews, staffing.exact, strict=True)):
                if (cheapest := graph.distances(crew.costs)[1][0]) > 0:
                    paid_for, offset = (best.objective - outer.offset) / cheapest, outer.offset / cheapest
                    sizes[at] = int(min(crew.size, tolerances.round_down(paid_for, 1, tolerances.LP_ERROR, offset)))
    if sum(size * len(crew.graph) for size, crew in zip(sizes, crews, strict=True)) > MAX_ARCS:
        raise InputError(
            f"a flow for each of {sum(sizes):,} employees takes over {MAX_ARCS:,} columns: limit the staff"
        )
    return sizes
