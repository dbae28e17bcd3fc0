"""What the search over patterns is after: solutions that beat the incumbent."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.blocks.node import Node, Partial
from orbitalshrink.blocks.structure import Structure
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.propagation import Propagator, tightened
from orbitalshrink.model.tolerances import DUAL_ERROR, OPTIMALITY, round_up
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

_LP_TOLERANCE = 1e-7  # Of the largest cost, or of 1. Pricing stops this short of the LP's optimum.


class Goal:
    """LPs see the costs divided by `unit`, which keeps their tolerances well below one step of the score."""

    def __init__(self, structure: Structure, state: SearchState, settings: Settings) -> None:
        self.structure, self.state, self.settings = structure, state, settings
        self._largest = float(np.abs(structure.costs).max()) or 1.0
        self.unit = min(self._largest, 1000 * state.step) or self._largest / 1000
        master = structure.master
        rows = sparse.vstack([master.matrix, sparse.csr_array(structure.costs[None, :])], format="csr")
        self._rows = Propagator(rows, master.integer)

    @property
    def over(self) -> bool:
        return self.state.done or self.settings.deadline.expired

    def until(self, deadline: Deadline) -> "Goal":
        return Goal(self.structure, self.state, replace(self.settings, deadline=deadline))

    def rounded_up(self, score: float) -> float:
        """The least that a solution can score, given a bound from floating-point arithmetic."""
        return round_up(score, self.state.step, DUAL_ERROR)

    def rules_out(self, bound: float, node: Node) -> bool:
        """Whether a part of the node with this bound holds nothing of interest."""
        if math.isinf(bound):
            return bound > 0
        margin = max(_LP_TOLERANCE * min(1.0, self._largest), OPTIMALITY * abs(bound))
        if self.state.step:
            bound = self.rounded_up(bound)
            return bound >= min(self.state.cutoff, node.ceiling + self.state.step / 2)
        return bound + margin >= self.state.cutoff or bound - 10 * margin > node.ceiling

    def narrowed(self, node: Node) -> Node | None:
        """With the bounds on shared columns that the master and the wanted score imply. None if it is empty."""
        master, shared = self.structure.master, self.structure.shared
        sides = (
            np.append(master.row_lower, -np.inf),
            np.append(master.row_upper, min(self.state.cutoff, node.ceiling)),
        )
        bounds: tuple[np.ndarray, np.ndarray] | None = node.lower, node.upper
        for _ in range(2):
            bounds = bounds and self._rows.tighten(*sides, *bounds)
        return bounds and node.within(shared, bounds[0][shared], bounds[1][shared])

    def offer(self, partial: Partial) -> bool:
        """Settle the outer columns for the chosen patterns. True if that gives a solution, better or not."""
        values = partial.values()
        if len(self.structure.outer):
            rest, columns = self.structure.outer_model(values)
            if (model := tightened(rest)) is None:
                return False
            outer = SearchState(model)
            outer.offer(np.where(model.sense * model.costs < 0, model.upper, model.lower))
            run_engine("scip", outer, replace(self.settings, effort=1))
            if outer.values is None:
                return False
            values[columns] = outer.values
        return self.state.offer(values) is None
