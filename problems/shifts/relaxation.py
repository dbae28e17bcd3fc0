"""The LP over whole shifts: its pricing by shortest paths, and the arcs that its dual values rule out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import (
    Columns,
    Deadline,
    Floats,
    MasterSettings,
    MasterSolution,
    RestrictedMaster,
    tolerances,
)

from .shift_graph import ShiftGraph
from .staffing import Shift, Staffing


@dataclass(frozen=True)
class RelaxationSettings:
    """None of these numbers bears on the validity of the bound."""

    paths: int = 15  # The most that pricing returns for one crew.
    improving: float = 1e-9  # How far below 0 the reduced cost of such a path must be.
    converged: float = 1e-11  # The relative gap between the LP and its bound at which pricing stops.
    penalty: float = 1000.0  # For a unit that a row is missed by, in multiples of the dearest shift.
    kept_for_each_row: int = 3  # The LP is thinned to so many shifts for each row,
    kept_besides: int = 50  # and so many more, when it has twice that number.


SETTINGS = RelaxationSettings()


@dataclass(frozen=True, eq=False)
class Relaxation:
    """No roster costs less than `bound`, as the `duals` show. The `useful_shifts` are a start for an LP like this one.

    There are no `duals` without a bound, and there is no `solution` if the LP failed.
    """

    bound: float
    duals: Floats | None
    useful_shifts: Sequence[Shift]
    solution: MasterSolution[Shift] | None


class ShiftMaster:
    """The restricted master of a staffing. Its patterns are shifts: paths of the `graphs`, one graph for each crew."""

    def __init__(self, staffing: Staffing, graphs: Sequence[ShiftGraph], shifts: Sequence[Shift]) -> None:
        self._staffing = staffing
        self._graphs = graphs
        self._first_shifts = shifts
        self._kept = SETTINGS.kept_for_each_row * staffing.outer.rows + SETTINGS.kept_besides
        settings = MasterSettings(self._penalty(), most_patterns=2 * self._kept, kept_patterns=self._kept)
        every_row = np.ones(staffing.outer.rows, dtype=bool)  # A side that is infinite now may be set later.
        self._master = RestrictedMaster[Shift](staffing.outer, settings, short=every_row, excess=every_row)
        self._master.add(self._columns(shifts))

    def set_last_row(self, lower: float, upper: float) -> None:
        """Give it other sides. The next solve goes on from the last one's basis and shifts."""
        outer = self._staffing.outer
        self._master.set_sides(np.append(outer.row_lower[:-1], lower), np.append(outer.row_upper[:-1], upper))

    def solve(self, deadline: Deadline, enough: Callable[[float], bool], centre: Floats | None = None) -> Relaxation:
        """`enough` hears each bound, and may stop the pricing. The dual values in `centre` are priced first."""

        def may_stop(solution: MasterSolution[Shift]) -> bool:
            gap = solution.objective - solution.bound
            has_converged = solution.feasible and gap <= SETTINGS.converged * abs(solution.objective)
            return enough(solution.bound) or has_converged

        master = self._master
        master.centre = centre
        solution = master.solve(self._price, deadline, may_stop, self._bound_without_costs)
        useful_shifts = self._first_shifts if solution is None else master.most_useful(self._kept // 2)
        return Relaxation(master.bound, master.centre, useful_shifts, solution)

    def _price(self, duals: Floats) -> Columns[Shift]:
        """Each employee takes no shift, or one whose reduced cost is at least that of the shortest path."""
        shifts, from_shifts = [], 0.0
        for number, (crew, graph) in enumerate(zip(self._staffing.crews, self._graphs, strict=True)):
            least, paths = graph.cheapest(crew.reduced_costs(duals), crew.marks, -SETTINGS.improving, SETTINGS.paths)
            shifts += [Shift(number, path) for path in paths]
            from_shifts += crew.size * min(least, 0.0)
        return self._columns(shifts, self._master.lagrangian_bound(duals, from_shifts))

    def _bound_without_costs(self, duals: Floats) -> float:
        from_shifts = 0.0
        for crew, graph in zip(self._staffing.crews, self._graphs, strict=True):
            earnings = np.asarray(crew.entries @ duals)
            from_shifts += crew.size * min(graph.least(-earnings), 0.0)
        return self._master.lagrangian_bound(duals, from_shifts, with_costs=False)

    def _columns(self, shifts: Sequence[Shift], bound: float = -math.inf) -> Columns[Shift]:
        return Columns(self._staffing.entries(shifts), self._staffing.costs(shifts), shifts, bound)

    def _penalty(self) -> float:
        """Dearer than any shift or outer column that could meet the row instead."""
        crews = zip(self._staffing.crews, self._graphs, strict=True)
        dearest_shift = max([1.0, *(graph.most(np.abs(crew.costs)) for crew, graph in crews)])
        dearest_outer = float(np.abs(self._staffing.outer.costs).max(initial=0))
        return max(SETTINGS.penalty * dearest_shift, 2 * dearest_outer)


def improving_graphs(
    staffing: Staffing, graphs: Sequence[ShiftGraph], relaxation: Relaxation, incumbent: float, step: float
) -> Sequence[ShiftGraph]:
    """Reduced-cost fixing: the graphs without the arcs that no roster better than the `incumbent` can use.

    The bound gives each employee the least reduced cost, or 0 for no shift. So a roster with some other shift costs
    at least the bound plus the difference. To be better, it must cost at least a `step` less than the incumbent.
    """
    bound, duals = relaxation.bound, relaxation.duals
    if duals is None or not math.isfinite(incumbent - bound):
        return graphs
    size = 1 + abs(incumbent) + abs(bound)
    allowed_excess = incumbent - step - bound + tolerances.margin(size, step, tolerances.LP_ERROR)
    reduced = []
    for crew, graph in zip(staffing.crews, graphs, strict=True):
        reduced_costs = crew.reduced_costs(duals)
        from_source, to_sink = graph.distances(reduced_costs)
        least_through = from_source[graph.tails] + reduced_costs[graph.origins] + to_sink[graph.heads]
        in_bound = min(to_sink[0], 0.0)
        reduced.append(graph.only(least_through - in_bound <= allowed_excess))
    return reduced
