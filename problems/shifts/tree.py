"""Branch-and-price, best bound first.

The LP has wide plateaus, so most branches gain nothing on one side. A few gain on both, and they are found by trial.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from orbitalshrink import Cut, Lifted, Undecided
from orbitalshrink.toolbox import Floats, Matrix, classes, integer_form, with_rows

from .layouts import Flows
from .record import Record
from .relaxation import Relaxation
from .staffing import Shift, Staffing

_TRIALS = 8
_CLEAR_GAIN = 0.1  # Of the gap. It ends the trials.
_WHOLE = 1e-5


@dataclass(frozen=True, eq=False)
class Node:
    """Each of the `limits` is a sum and its two sides. `point` has the LP's flows, and then its outer columns."""

    bound: float
    limits: tuple[tuple[int, float, float], ...]
    shifts: Sequence[Shift]
    duals: Floats
    point: Floats | None


class Tree:
    def __init__(self, record: Record, root: Relaxation, engine: str) -> None:
        self._record, self._root, self._engine = record, root, engine
        self._firsts = np.cumsum([0, *(len(crew.graph) for crew in record.staffing.crews)])
        self._sums, self._ranks = _whole_sums(record.staffing)
        self._gains = np.zeros(len(self._ranks))
        self._cost, self._graphs = math.inf, root.graphs

    def search(self) -> None:
        record, order = self._record, itertools.count(0, -1)
        heap = [(self._root.bound, 0, self._node(self._root, ()))]
        while heap and not record.over:
            bound, _, node = heapq.heappop(heap)
            record.raise_bound(min(bound, record.best_cost))
            if record.best_cost < self._cost:
                self._cost = record.best_cost
                self._graphs = self._root.within(self._cost - self._root.bound)
            if self._beaten(node.bound):
                continue
            if record.over or not ((children := self._branch(node)) or self._settle(node)):
                return
            for child in children:  # Among bounds that differ by noise, the newest goes first.
                key = child.bound if child.bound > bound + 1e-7 else bound
                heapq.heappush(heap, (key, next(order), child))
        if not heap:
            record.raise_bound(record.best_cost)

    def _beaten(self, bound: float) -> bool:
        best = self._record.best_cost
        return best < math.inf and bound >= best - 1e-10 * abs(best - self._record.staffing.outer.offset)

    def _branch(self, node: Node) -> list[Node]:
        if node.point is None:
            return []
        values: Floats = np.asarray(self._sums @ node.point)
        apart = np.abs(values - np.rint(values))
        promise = np.where(apart > 0.01, apart - self._ranks + 10 * self._gains, apart - 10)
        hopeful, best, best_score = apart > _WHOLE, list[Node](), 0.0
        for _ in range(_TRIALS):
            if not hopeful.any() or (best and self._record.over):
                break
            hopeful[at := int(np.where(hopeful, promise, -np.inf).argmax())] = False
            sides = (-math.inf, math.floor(values[at])), (math.ceil(values[at]), math.inf)
            children = [self._child(node, (at, low, high)) for low, high in sides]
            gains = [min(child.bound, self._cost) - node.bound for child in children]
            for child, gain in zip(children, gains, strict=True):
                if gain < 1e-3 and child.point is not None:  # A branch that keeps this point gains nothing either.
                    hopeful &= np.abs(self._sums @ child.point - np.floor(values) - 0.5) < 0.5 - _WHOLE
            self._gains[at] = max(self._gains[at] / 2, min(gains))
            if not best or math.prod(gain + 1e-3 for gain in gains) > best_score:
                best, best_score = children, math.prod(gain + 1e-3 for gain in gains)
            if min(gains) > _CLEAR_GAIN * (self._cost - node.bound):
                break
        return best

    def _child(self, parent: Node, limit: tuple[int, float, float]) -> Node:
        limits = (*parent.limits, limit)
        relaxation = Relaxation(self._staffing(limits), self._graphs, parent.shifts)
        relaxation.solve(self._record.context.deadline, self._beaten, np.append(parent.duals, 0))
        return replace(self._node(relaxation, limits), bound=max(relaxation.bound, parent.bound))

    def _node(self, relaxation: Relaxation, limits: tuple[tuple[int, float, float], ...]) -> Node:
        point = None
        if relaxation.feasible and not self._beaten(relaxation.bound):
            point = np.append(np.zeros(self._firsts[-1]), relaxation.outer)
            for (crew, path), share in relaxation.mix:
                point[self._firsts[crew] + path] += share
            if all(abs(share - round(share)) < _WHOLE for _, share in relaxation.mix):
                self._record.offer([shift for shift, share in relaxation.mix for _ in range(round(share))])
        return Node(relaxation.bound, limits, relaxation.shifts, relaxation.duals, point)

    def _settle(self, node: Node) -> bool:
        """With nothing to branch on, an engine takes the flows through the exact graphs. False if it cannot tell."""
        flows = Flows(self._staffing(node.limits), self._graphs)
        verdict = self._record.context.with_effort(math.inf).decide(flows.model(), self._engine)
        if isinstance(verdict, Lifted):
            return self._record.offer(flows.solution(np.asarray(verdict.values))[0]) < math.inf
        return not isinstance(verdict, Undecided)

    def _staffing(self, limits: Sequence[tuple[int, float, float]]) -> Staffing:
        staffing, rows, firsts = self._record.staffing, self._sums[[at for at, _, _ in limits]], self._firsts
        crews = tuple(
            replace(crew, entries=sparse.hstack([crew.entries, rows[:, first:last].T], format="csr"))
            for crew, first, last in zip(staffing.crews, firsts, firsts[1:], strict=False)
        )
        outer = rows[:, firsts[-1] :].toarray()
        cuts = [Cut(dict(enumerate(line)), high, low) for line, (_, low, high) in zip(outer, limits, strict=True)]
        return Staffing(crews, with_rows(staffing.outer, cuts))


def _whole_sums(staffing: Staffing) -> tuple[Matrix, Floats]:
    """Sums over arcs and outer columns that are whole for every roster, and ranks that put the broad ones first."""
    crews, outer, graphs = staffing.crews, staffing.outer, [crew.graph for crew in staffing.crews]
    costs, starts = np.concatenate([crew.costs for crew in crews]), np.concatenate([crew.starts for crew in crews])
    unlinked = np.concatenate([crew.marks == 0 for crew in crews])
    number, arcs = np.repeat(np.arange(len(crews)), list(map(len, graphs))), len(costs)

    def grouped(*keys: np.ndarray) -> Matrix:
        return sparse.csr_array((np.ones(arcs), (classes(*keys), np.arange(arcs))), (arcs, arcs + outer.columns))

    wages = [form.integers for each in (costs, costs * unlinked) if (form := integer_form(each)) is not None]
    totals = [np.append(line, np.zeros(outer.columns)) for line in wages if np.abs(line).max() < 1000]
    totals += [np.append(0 * costs, outer.integer & (sign * outer.matrix.sum(axis=0) > 0)) for sign in (1, -1)]
    hired = [np.append(starts * each, np.zeros(outer.columns)) for each in (1, *np.eye(len(crews))[:, number])]
    # In each period, those who have not begun, those who pause, and those who have ended.
    idle = unlinked & (costs == 0)
    depths = np.concatenate([graph.distances(np.ones(len(graph)))[0][graph.tails] for graph in graphs])
    work = [crew.graph.distances((1 - crew.starts) * ((crew.marks > 0) | (crew.costs != 0))) for crew in crews]
    phases = np.concatenate([2 * (a[g.heads] > 0) + (b[g.tails] > 0) for g, (a, b) in zip(graphs, work, strict=True)])
    single = sparse.eye_array(arcs + outer.columns, format="csr")
    by_rank = [
        sparse.csr_array(np.array(totals)),
        sparse.csr_array(np.array(hired)),
        sparse.vstack([grouped(idle, depths * idle, phases * idle), single[arcs + np.flatnonzero(outer.integer)]]),
        grouped(number, np.concatenate([graph.heads for graph in graphs])),
        single[:arcs],
    ]
    ranks = np.repeat(np.arange(len(by_rank), dtype=np.float64), [part.shape[0] for part in by_rank])
    return sparse.vstack(by_rank, format="csr", dtype=np.float64), ranks
