"""Rosters from the LP of the aggregated flow: take out the shift that it follows best, solve again, and so on."""

import math

import numpy as np

from orbitalshrink.toolbox import ColumnGeneration, Columns, Floats, tolerances

from .layouts import aggregated, joined
from .reporter import Reporter
from .staffing import Roster, Shift

_SOME_FLOW = 0.05  # A crew with less has nobody left to place.
_NOISE = 0.05  # On each arc's flow, so that a second dive goes another way.
_FREED = 1, 2, 2, 3, 3, 4, 6
_FAILURES_A_SHIFT = 25  # So many in a row end the dives.
_NO_COLUMNS = Columns[None](np.zeros((0, 0)), np.zeros(0), [])


class FlowDive:
    def __init__(self, reporter: Reporter) -> None:
        self._reporter, self._staffing = reporter, reporter.staffing
        self._model = joined(self._staffing.outer, [aggregated(crew) for crew in self._staffing.crews])
        self._lp = ColumnGeneration[None](self._model)
        self._ends = self._staffing.outer.columns + self._staffing.first_arcs
        self._random = np.random.default_rng(reporter.context.seed)

    def run(self) -> None:
        """After the first dive, a few shifts at a time are taken away and planned again."""
        reporter = self._reporter
        best = self._completed([], math.inf)
        best_cost, failures = math.inf if best is None else reporter.offer(best), 0
        while best and failures < _FAILURES_A_SHIFT * len(best) and not reporter.over:
            found, failures = self._completed(self._without_a_few(best), best_cost), failures + 1
            if found is not None and (cost := reporter.offer(found)) <= best_cost:
                is_as_before = cost >= best_cost - tolerances.LP_ERROR * abs(best_cost)
                failures = failures if is_as_before else 0
                best, best_cost = found, cost

    def _without_a_few(self, roster: Roster) -> Roster:
        """Those go that are at work when some shift is, since they can trade work with it."""
        at_work = [self._staffing.crews[crew].marks[path] > 0 for crew, path in roster]
        first = at_work[self._random.integers(len(roster))]
        overlaps = np.array(
            [(own & first).sum() / max(1, own.sum()) if len(own) == len(first) else 0 for own in at_work]
        )
        order = np.argsort(-overlaps - self._random.random(len(roster)))
        return [roster[at] for at in order[self._random.choice(_FREED) :].tolist()]

    def _completed(self, kept: Roster, to_beat: float) -> Roster | None:
        """These shifts and further ones. None once the LP shows that they cannot cost less than `to_beat`."""
        roster = list(kept)
        while (values := self._flows_beside(roster, to_beat)) is not None:
            flows = np.split(values, self._ends)[1:-1]
            sizes = [crew.starts @ flow for crew, flow in zip(self._staffing.crews, flows, strict=True)]
            if max(sizes) < 1:
                self._reporter.offer(roster)
            candidates = [self._best_followed(at, flows[at]) for at, size in enumerate(sizes) if size >= _SOME_FLOW]
            if not (shifts := [each for each in candidates if each is not None]):
                return roster
            roster.append(max(shifts, key=lambda shift: _followed(flows[shift.crew][shift.path])))
        return None

    def _flows_beside(self, roster: Roster, to_beat: float) -> Floats | None:
        model, left = self._model, self._staffing.after(roster)
        row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
        row_lower[: left.rows], row_upper[: left.rows] = left.row_lower, left.row_upper
        self._lp.limit([], [], row_lower, row_upper)
        solution = self._lp.run(lambda _: _NO_COLUMNS, self._reporter.context.deadline)
        if solution is None or self._reporter.over:
            return None
        cost = solution.objective + left.offset - model.offset
        return solution.values if cost < to_beat - tolerances.LP_ERROR * abs(cost) else None

    def _best_followed(self, number: int, flow: Floats) -> Shift | None:
        """Of the shifts that keep the counters. It leaves the flow's arcs only if it must."""
        crew = self._staffing.crews[number]
        graph = crew.exact(crew.graph.only(flow > tolerances.FEASIBILITY))
        if not graph:
            graph = crew.exact() if self._staffing.exact is None else self._staffing.exact[number]
        if not graph:
            return None
        costs = -np.log(np.minimum(flow.clip(0), 1) + _NOISE * self._random.uniform(0.5, 1, len(flow)))
        _, (path,) = graph.cheapest(costs, crew.marks, below=np.inf, limit=1)
        return Shift(number, path)


def _followed(flows: Floats) -> float:
    return float(np.minimum(flows, 1).mean())
