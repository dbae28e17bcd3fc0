"""How many employees the explicit model needs."""

from orbitalshrink import InputError, find_violation
from orbitalshrink.toolbox import Deadline, lp_optimum, tolerances

from .annealing import Annealing
from .staffing import MAX_ARCS, Staffing


def useful_sizes(staffing: Staffing, deadline: Deadline) -> list[int]:
    sizes = _affordable_sizes(staffing, deadline)
    columns = sum(size * len(crew.graph) for size, crew in zip(sizes, staffing.crews, strict=True))
    if columns > MAX_ARCS:
        raise InputError(
            f"a flow for each of {sum(sizes):,} employees takes over {MAX_ARCS:,} columns: limit the staff"
        )
    return sizes


def _affordable_sizes(staffing: Staffing, deadline: Deadline) -> list[int]:
    """While nothing earns money, a best roster has no more shifts of a crew than a quick roster's cost pays for."""
    sizes = [crew.size for crew in staffing.crews]
    if staffing.exact is None or _may_earn(staffing):
        return sizes
    left = staffing.after(Annealing(staffing, staffing.exact, seed=0).run(deadline))
    completion = lp_optimum(left, deadline)
    if completion is None or find_violation(left, completion.values) is not None:
        return sizes
    offset = staffing.outer.offset
    for number, (crew, graph) in enumerate(zip(staffing.crews, staffing.exact, strict=True)):
        if (cheapest := graph.least(crew.costs)) > 0:
            paid_for = (completion.objective - offset) / cheapest
            most = tolerances.round_down(paid_for, 1, tolerances.LP_ERROR, offset / cheapest)
            sizes[number] = int(min(crew.size, most))
    return sizes


def _may_earn(staffing: Staffing) -> bool:
    outer = staffing.outer
    outer_may_earn = (outer.costs < 0) | ((outer.costs > 0) & (outer.lower < 0))
    return bool(outer_may_earn.any()) or any((crew.costs < 0).any() for crew in staffing.crews)
