"""The paper's hybrid: the aggregated flow as master, a repair heuristic, and a CP check for each crew."""

import random
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink import Context, Cut, ExtraColumn, Lifted, Model, Nogood, Refuted, Strengthening, Verdict
from orbitalshrink.toolbox import Floats, Ints, members, with_rows

from .graph import Graph
from .layouts import counter_rows, explicit
from .record import Record
from .staffing import Crew, Roster, Shift, Staffing

_NEAR = 0.2  # Master solutions within this share of the best are repaired.
_FREED, _FAILURES = 2, 6  # Employees in each improving step, and steps without a gain before the last.
_STEP_SECONDS = 5.0


class Hybrid:
    def __init__(self, record: Record, engine: str) -> None:
        self._record, self._crews, self._engine = record, record.staffing.crews, engine
        classes = record.context.shrinking.partition.columns
        arcs = map(record.layout.arc_columns, range(len(self._crews)))
        self._columns = [np.where(columns < 0, -1, classes[columns]) for columns in arcs]
        self._first_sum: dict[int, int] = {}
        self._random = random.Random(record.context.seed)

    def start(self) -> Strengthening:
        """The first two phases: solve the master as it stands, and repair the solutions that came up."""
        record, context = self._record, self._record.context
        cuts = [Cut(self._terms(at, row), upper=0) for at, crew in enumerate(self._crews) for row in counter_rows(crew)]
        master, points = with_rows(context.shrinking.master, cuts), []

        def collect(point: Floats) -> Floats:
            points.append(point)
            verdict = record.lifted(self._peeled(point))
            return np.asarray(verdict.values) if isinstance(verdict, Lifted) else np.zeros(0)

        context.until(context.deadline.within(context.deadline.remaining / 2)).delegate(master, collect, self._engine)
        costs = [master.sense * master.objective(point) for point in points]
        for point, cost in zip(points[::-1], costs[::-1], strict=True):
            if cost <= costs[-1] + _NEAR * abs(costs[-1]) and not record.over:
                self._repair(point)
        return self._with_sums(cuts, master.columns)

    def lift(self, point: Floats, context: Context) -> Verdict:
        roster = []
        for number, (crew, flow) in enumerate(zip(self._crews, self._flows(point), strict=True)):
            paths = crew.graph.paths(flow)
            if not all(map(crew.allows, paths)):
                sums = np.bincount(crew.kinds, flow).astype(np.float64)
                if isinstance(verdict := _check(crew, sums, len(paths), context), Refuted):
                    limits = dict(enumerate(sums.tolist(), self._first_sum[number]))
                    return Refuted(nogood=Nogood({at: sum_ for at, sum_ in limits.items() if sum_}, limits))
                if not isinstance(verdict, list):
                    return verdict
                paths = verdict
            roster += [Shift(number, path) for path in paths]
        return self._record.lifted(roster)

    def _with_sums(self, cuts: list[Cut], first: int) -> Strengthening:
        """The check looks only at the sums over arcs of a kind, such as an activity in a period. So do its nogoods."""
        columns: list[ExtraColumn] = []
        for number, crew in enumerate(self._crews):
            self._first_sum[number] = first + len(columns)
            for arcs in members(crew.kinds) if len(crew.lower) else []:
                terms = {column: 1.0 for column in self._columns[number][arcs].tolist() if column >= 0}
                cuts.append(Cut({**terms, first + len(columns): -1.0}, 0, 0))
                columns.append(ExtraColumn(upper=crew.size * len(arcs), priority=1))
        return Strengthening(cuts, columns)

    def _terms(self, number: int, row: Floats) -> dict[int, float]:
        kept = (row != 0) & (self._columns[number] >= 0)
        return dict(zip(self._columns[number][kept].tolist(), row[kept].tolist(), strict=True))

    def _flows(self, point: Floats) -> list[Floats]:
        return [np.rint(np.append(point, 0)[columns]) for columns in self._columns]

    def _peeled(self, point: Floats) -> Roster:
        """Shifts that keep the rules, taken out of the flows one by one while there are any."""
        roster = []
        for number, (crew, flow) in enumerate(zip(self._crews, self._flows(point), strict=True)):
            while shifts := crew.exact(crew.graph.only(flow > 0)):
                (path,) = shifts.cheapest(-flow, crew.marks, np.inf, 1)[1]
                flow[path] -= 1
                roster.append(Shift(number, path))
        return roster

    def _repair(self, point: Floats) -> None:
        """Explicit models of a few employees: first those who got no shift, and then a few at random."""
        roster, crews, failures = self._peeled(point), self._crews, 0
        hired = np.array([crew.starts @ flow for crew, flow in zip(crews, self._flows(point), strict=True)])
        roster = self._with_free(roster, hired.astype(np.int64) - _sizes(roster, len(crews))) or roster
        best = self._record.offer(roster)
        while failures < _FAILURES and not self._record.over:
            self._random.shuffle(roster)
            found = self._with_free(roster[_FREED:], _sizes(roster[:_FREED], len(crews)))
            if found is not None and (cost := self._record.offer(found)) < best - 1e-9:
                best, roster, failures = cost, found, 0
            else:
                failures += 1

    def _with_free(self, kept: Roster, free: Ints) -> Roster | None:
        """With one more employee of a crew than was freed, so that a shift can change its type."""
        staffing, free = self._record.staffing, free.copy()
        free[self._random.randrange(len(free))] += 1
        model, layout = explicit(replace(staffing, outer=staffing.after(kept)), free.tolist())
        context = self._record.context
        values = context.until(context.deadline.after_work(_STEP_SECONDS)).attempt(model, self._engine)
        return None if values is None else kept + layout.solution(values)[0]


def _sizes(roster: Roster, crews: int) -> Ints:
    return np.bincount(np.array([shift.crew for shift in roster], dtype=np.int64), minlength=crews)


def _check(crew: Crew, sums: Floats, size: int, context: Context) -> list[Ints] | Verdict:
    """Shifts with these sums over the kinds of arcs, by CP-SAT: the automaton and the counts for each employee."""
    part = crew.graph.only(sums[crew.kinds] > 0)
    arcs, own = part.origins, np.arange(len(part))
    entries = sparse.csr_array((np.ones(len(arcs)), (own, crew.kinds[arcs])), shape=(len(arcs), len(sums)))
    graph = Graph(part.tails, part.heads, own)
    small = replace(crew, graph=graph, usage=crew.usage[arcs], costs=np.zeros(len(arcs)), entries=entries)
    model, layout = explicit(
        Staffing((small,), Model(np.zeros((len(sums), 0)), row_lower=sums, row_upper=sums)), [size]
    )
    if isinstance(verdict := context.decide(model, "cpsat"), Lifted):
        return [arcs[shift.path] for shift in layout.solution(np.asarray(verdict.values))[0]]
    return verdict
