"""The LP over whole shifts, by column generation with shortest paths, and what its duals rule out."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import ColumnGeneration, Columns, Deadline, Floats, LinearSolution, tolerances

from .graph import Graph
from .staffing import Shift, Staffing

_PATHS = 15  # For each crew and round.
_KEPT = 3  # Columns for each row, when the LP has grown to twice that.
_NOISE = 1e-9


class Relaxation:
    """Any row may be missed at a high price, so that the LP has a solution. The `bound` does not rest on that.

    After `solve`, `shifts` are the most useful columns. `mix` is the LP's solution, with `outer` for the outer columns.
    """

    def __init__(self, staffing: Staffing, graphs: Sequence[Graph], shifts: Sequence[Shift]) -> None:
        self.staffing, self.graphs, self.shifts = staffing, graphs, shifts
        self.bound, self.duals = -math.inf, np.zeros(staffing.outer.rows)
        self.mix: list[tuple[Shift, float]] = []
        self.outer, self.feasible = np.zeros(staffing.outer.columns), False

    def solve(self, deadline: Deadline, enough: Callable[[float], bool], centre: Floats | None = None) -> None:
        """`enough` hears each bound. The duals in `centre` are priced first."""
        model, kept = self._elastic(), _KEPT * self.staffing.outer.rows + 50

        def stop(solution: LinearSolution) -> bool:
            settled = solution.objective - self.bound <= 1e-11 * abs(solution.objective)
            return enough(self.bound) or settled or len(generation.tags) > 2 * kept

        while True:
            generation = ColumnGeneration[Shift](model)
            generation.add(self._columns(self.shifts))
            generation.centre = centre
            if (solution := generation.run(self._price, deadline, stop)) is None:
                return
            if enough(self.bound) or deadline.expired or len(generation.tags) <= 2 * kept:
                break
            self.shifts, centre, kept = generation.most_useful(kept), generation.centre, kept + kept // 20
        shares, self.outer = solution.values[model.columns :], solution.values[: len(self.outer)]
        self.feasible = bool(solution.values[len(self.outer) : model.columns].max(initial=0) < 1e-6)
        self.mix = [(generation.tags[at], shares[at]) for at in np.flatnonzero(shares > 1e-7)]
        self.shifts = generation.most_useful(kept // 2)

    def within(self, excess: float) -> list[Graph]:
        """The parts of the graphs that a roster can use if it costs at most `excess` more than the bound."""
        if excess == math.inf:
            return list(self.graphs)
        parts = []
        for crew, graph in zip(self.staffing.crews, self.graphs, strict=True):
            costs = crew.costs - crew.entries @ self.duals
            before, after = graph.distances(costs)
            through = before[graph.tails] + costs[graph.origins] + after[graph.heads] - min(after[0], 0)
            parts.append(graph.only(through <= excess + 1e-7 * (1 + abs(self.bound))))
        return parts

    def _elastic(self) -> Model:
        outer, pairs = self.staffing.outer, zip(self.staffing.crews, self.graphs, strict=True)
        dearest = max([1.0, *(-graph.distances(-np.abs(crew.costs))[1][0] for crew, graph in pairs)])
        unit, penalty = sparse.eye_array(outer.rows), max(2 * np.abs(outer.costs).max(initial=0), 1000 * dearest)
        return Model(
            sparse.hstack([outer.matrix, unit, -unit]),
            np.append(outer.costs, np.full(2 * outer.rows, penalty)),
            row_lower=outer.row_lower,
            row_upper=outer.row_upper,
            lower=np.append(outer.lower, np.zeros(2 * outer.rows)),
            upper=np.append(outer.upper, np.full(2 * outer.rows, np.inf)),
            offset=outer.offset,
        )

    def _columns(self, shifts: Sequence[Shift], bound: float = -math.inf) -> Columns[Shift]:
        return Columns(self.staffing.entries(shifts), self.staffing.costs(shifts), shifts, bound)

    def _price(self, duals: Floats) -> Columns[Shift]:
        outer, shifts = self.staffing.outer, []
        terms = [*_least(duals, outer.row_lower, outer.row_upper), outer.offset]
        terms += _least(outer.costs - duals @ outer.matrix, outer.lower, outer.upper)
        for number, (crew, graph) in enumerate(zip(self.staffing.crews, self.graphs, strict=True)):
            least, paths = graph.cheapest(crew.costs - crew.entries @ duals, crew.marks, -_NOISE, _PATHS)
            shifts += [Shift(number, path) for path in paths]
            terms.append(min(least, 0) * crew.size)
        if (bound := tolerances.safe_sum(terms)) > self.bound:
            self.bound, self.duals = bound, duals
        return self._columns(shifts, bound)


def _least(prices: Floats, lower: Floats, upper: Floats) -> list[float]:
    """The terms of `prices @ x` at its least. Towards an open end, a tiny price is rounding error."""
    ends = np.where(prices > 0, lower, upper)
    counted = np.isfinite(ends) | (np.abs(prices) > _NOISE)
    return list((prices[counted] * ends[counted]).tolist())
