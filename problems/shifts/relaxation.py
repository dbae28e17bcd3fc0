"""The LP over whole shifts, by column generation with shortest paths, and what its duals rule out."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import ColumnGeneration, Columns, Floats, LinearSolution

from .graph import Graph
from .record import Record
from .staffing import Shift

_PATHS = 15  # For each crew and round.
_KEPT = 3  # Columns for each row, when the LP has grown to twice that.
_NOISE = 1e-9


class Relaxation:
    """Any row may be missed at a high price, so that the LP has a solution. The `bound` does not rest on that."""

    def __init__(self, record: Record, graphs: Sequence[Graph]) -> None:
        self._record, self._staffing, self._graphs = record, record.staffing, graphs
        self.bound, self._duals = -math.inf, np.zeros(record.staffing.outer.rows)

    def solve(self) -> None:
        record, rows, model = self._record, self._staffing.outer.rows, self._elastic()
        shifts, centre = record.roster, None

        def enough(solution: LinearSolution) -> bool:
            record.raise_bound(self.bound)
            settled = solution.objective - self.bound <= 1e-11 * abs(solution.objective)
            return record.over or settled or len(generation.tags) > 2 * _KEPT * rows + 100

        for _ in range(100):
            generation = ColumnGeneration[Shift](model)
            generation.add(self._columns(shifts))
            generation.centre = centre
            solution = generation.run(self._price, record.context.deadline, enough)
            record.raise_bound(self.bound)
            if solution is None or record.over or len(generation.tags) <= 2 * _KEPT * rows + 100:
                break
            shifts, centre = generation.most_useful(_KEPT * rows), generation.centre
        if solution is not None:
            shares = np.rint(solution.values[model.columns :]).astype(np.int64)
            record.offer([shift for shift, times in zip(generation.tags, shares, strict=False) for _ in range(times)])

    def within(self, excess: float) -> list[Graph]:
        """The parts of the graphs that a roster can use if it costs at most `excess` more than the bound."""
        if self.bound + excess == math.inf or self.bound == -math.inf:
            return list(self._graphs)
        parts = []
        for crew, graph in zip(self._staffing.crews, self._graphs, strict=True):
            costs = crew.costs - crew.entries @ self._duals
            before, after = graph.distances(costs)
            through = before[graph.tails] + costs[graph.origins] + after[graph.heads] - min(after[0], 0)
            parts.append(graph.only(through <= excess + 1e-7 * (1 + abs(self.bound))))
        return parts

    def _elastic(self) -> Model:
        outer, pairs = self._staffing.outer, zip(self._staffing.crews, self._graphs, strict=True)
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
        return Columns(self._staffing.entries(shifts), self._staffing.costs(shifts), shifts, bound)

    def _price(self, duals: Floats) -> Columns[Shift]:
        outer, shifts = self._staffing.outer, []
        terms = [*_least(duals, outer.row_lower, outer.row_upper), outer.offset]
        terms += _least(outer.costs - duals @ outer.matrix, outer.lower, outer.upper)
        for number, (crew, graph) in enumerate(zip(self._staffing.crews, self._graphs, strict=True)):
            least, paths = graph.cheapest(crew.costs - crew.entries @ duals, crew.marks, -_NOISE, _PATHS)
            shifts += [Shift(number, path) for path in paths]
            terms.append(min(least, 0) * crew.size)
        if (bound := math.fsum(terms) - 1e-14 * math.fsum(map(abs, terms))) > self.bound:
            self.bound, self._duals = bound, duals
        return self._columns(shifts, bound)


def _least(prices: Floats, lower: Floats, upper: Floats) -> list[float]:
    """The terms of `prices @ x` at its least. Towards an open end, a tiny price is rounding error."""
    ends = np.where(prices > 0, lower, upper)
    counted = np.isfinite(ends) | (np.abs(prices) > _NOISE)
    return list(prices[counted] * ends[counted])
