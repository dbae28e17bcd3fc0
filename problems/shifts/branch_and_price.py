"""Branch-and-price over shifts: what a node is, how it is bounded, and how it is settled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Lifted, Refuted
from orbitalshrink.toolbox import Floats, MasterSolution

from .layouts import Flows
from .relaxation import Relaxation, ShiftMaster, improving_graphs
from .reporter import Reporter
from .shift_graph import ShiftGraph
from .staffing import Shift
from .whole_sums import SumLimit, WholeSums

WHOLE = 1e-5  # An amount or a sum this close to an integer is taken for it. No proof rests on that.


@dataclass(frozen=True, eq=False)
class Node:
    """The rosters within the `limits`. A node is solved as it is made, since strong branching needs its bound."""

    bound: float
    limits: tuple[SumLimit, ...]
    relaxation: Relaxation

    @property
    def solution(self) -> MasterSolution[Shift] | None:
        """The LP's solution, if it meets all rows."""
        solution = self.relaxation.solution
        return solution if solution is not None and solution.feasible else None


class NodeSolver:
    """Its bounds hold for the rosters that beat the incumbent, since it drops the arcs that those cannot use."""

    def __init__(self, reporter: Reporter, graphs: Sequence[ShiftGraph], root: Relaxation, engine: str) -> None:
        self.sums = WholeSums(reporter.staffing)
        self._reporter = reporter
        self._engine = engine
        self._root = root
        self._root_graphs = graphs
        self._graphs = graphs
        self._fixed_for = math.inf  # The incumbent's cost when arcs were last dropped.

    def root(self) -> Node:
        return self._node(self._root.bound, (), self._root)

    def split(self, parent: Node, number: int, value: float) -> tuple[Node, Node]:
        """The children in which a sum is below and above a fractional value. They differ in one row's sides."""
        down = SumLimit(number, -math.inf, math.floor(value))
        up = SumLimit(number, math.ceil(value), math.inf)
        staffing = self.sums.staffing_with((*parent.limits, down))
        master = ShiftMaster(staffing, self._graphs, parent.relaxation.useful_shifts)
        down_child = self._child(parent, down, master)
        master.set_last_row(up.lower, up.upper)
        return down_child, self._child(parent, up, master)

    def rules_out(self, node: Node) -> bool:
        return self._reporter.rules_out(node.bound)

    def relax(self, node: Node) -> Node:
        """The node is solved already. A new incumbent may leave fewer arcs for its children."""
        reporter = self._reporter
        reporter.context.count_nodes()
        if (incumbent := reporter.incumbent_cost) < self._fixed_for:
            step = reporter.context.objective_step
            self._graphs = improving_graphs(reporter.staffing, self._root_graphs, self._root, incumbent, step)
            self._fixed_for = incumbent
        return node

    def settle(self, node: Node) -> bool:
        """With nothing to branch on, an engine takes the flows through the exact graphs. False if it cannot tell."""
        if self._reporter.over:
            return False
        flows = Flows(self.sums.staffing_with(node.limits), self._graphs)
        verdict = self._reporter.context.with_effort(math.inf).decide(flows.model(), self._engine)
        if not isinstance(verdict, Lifted):
            return isinstance(verdict, Refuted)
        roster, _ = flows.solution(np.asarray(verdict.values))
        return self._reporter.offer(roster) < math.inf

    def _child(self, parent: Node, limit: SumLimit, master: ShiftMaster) -> Node:
        centre = _with_new_row(parent.relaxation.duals)
        relaxation = master.solve(self._reporter.context.deadline, self._reporter.rules_out, centre)
        return self._node(max(relaxation.bound, parent.bound), (*parent.limits, limit), relaxation)

    def _node(self, bound: float, limits: tuple[SumLimit, ...], relaxation: Relaxation) -> Node:
        node = Node(bound, limits, relaxation)
        if node.solution is not None and not self.rules_out(node):
            self._offer_if_whole(node.solution)
        return node

    def _offer_if_whole(self, solution: MasterSolution[Shift]) -> None:
        copies = np.rint(solution.amounts).astype(np.int64)
        if (np.abs(solution.amounts - copies) < WHOLE).all():
            shifts = zip(solution.patterns, copies.tolist(), strict=True)
            self._reporter.offer([shift for shift, count in shifts for _ in range(count)])


def _with_new_row(duals: Floats | None) -> Floats | None:
    return None if duals is None else np.append(duals, 0.0)
