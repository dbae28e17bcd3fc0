"""What all searches over patterns share: the blocks, their pricers, and the incumbent that they must beat."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.blocks.node import Node, Pattern
from orbitalshrink.blocks.partial import PartialSolution
from orbitalshrink.blocks.pricers import BlockPricers
from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.propagation import Propagator, tightened
from orbitalshrink.model.tolerances import DUAL_ERROR, OPTIMALITY, SUM_ERROR, round_up
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.structure.roles import Structure

_LP_TOLERANCE = 1e-7  # Of the largest cost, or of 1. Pricing stops this short of the LP's optimum.
_STEPS_A_UNIT = 1000


class Formulation:
    """LPs see the costs divided by `unit`, which keeps their tolerances well below one step of the score."""

    def __init__(self, structure: Structure, pricers: BlockPricers, state: SearchState, settings: Settings) -> None:
        self.structure, self.pricers, self.state, self.settings = structure, pricers, state, settings
        self._largest_cost = float(np.abs(structure.costs).max()) or 1.0
        if state.step:
            self.unit = min(self._largest_cost, _STEPS_A_UNIT * state.step)
        else:
            self.unit = self._largest_cost / _STEPS_A_UNIT
        rows_and_costs = sparse.vstack([structure.master.matrix, sparse.csr_array(structure.costs[None, :])])
        self._propagator = Propagator(rows_and_costs.tocsr(), structure.master.integer)

    @property
    def over(self) -> bool:
        return self.state.done or self.settings.deadline.expired

    def rounded_up(self, score: float) -> float:
        """The least that a solution can score, given a Lagrangian bound."""
        return round_up(score, self.state.step, DUAL_ERROR)

    def rules_out(self, bound: float, node: Node) -> bool:
        """Whether a part of the node with this bound holds nothing of interest."""
        state = self.state
        if math.isinf(bound):
            return bound > 0
        if state.step:
            return self.rounded_up(bound) >= min(state.cutoff, node.ceiling + state.step / 2)
        margin = max(_LP_TOLERANCE * min(1.0, self._largest_cost), OPTIMALITY * abs(bound))
        # Matching the incumbent is enough to be dropped. A score at the ceiling must stay, so there the margin turns.
        return bound + margin >= state.cutoff or bound - 10 * margin > node.ceiling

    def raise_bound(self, bound: float, node: Node) -> None:
        """The node must hold all solutions up to its ceiling. If it is ruled out, the next step is the bound."""
        beyond = node.ceiling + self.state.step
        self.state.raise_bound(beyond if self.rules_out(bound, node) else self.rounded_up(bound), SUM_ERROR)

    def narrowed(self, node: Node) -> Node | None:
        """With the bounds on shared columns that the master and the wanted score imply. None if it is empty."""
        master, shared = self.structure.master, self.structure.shared
        row_lower = np.append(master.row_lower, -np.inf)
        row_upper = np.append(master.row_upper, min(self.state.cutoff, node.ceiling))
        lower, upper = node.lower, node.upper
        for _ in range(2):  # From the score to the costly columns, and from those to the others.
            if (bounds := self._propagator.tighten(row_lower, row_upper, lower, upper)) is None:
                return None
            lower, upper = bounds
        return node.within(shared, lower[shared], upper[shared])

    def is_idle(self, pattern: Pattern) -> bool:
        """Whether it does nothing for the linking rows, as an empty bin."""
        structure = self.structure
        return not pattern.values[structure.linked[structure.own[pattern.kind]]].any()

    def offer(self, partial: PartialSolution) -> None:
        """Settle the outer columns, if all blocks have a pattern and that could beat the incumbent."""
        structure = self.structure
        if not partial.complete or partial.remaining_sums is None:
            return
        if not structure.costs[structure.outer].any() and structure.costs @ partial.sums >= self.state.cutoff:
            return
        values = partial.values()
        if len(structure.outer):
            rest, columns = structure.outer_model(values)
            if (model := tightened(rest)) is None:
                return
            outer = SearchState(model)
            # Mostly each column can go to its cheaper bound, and the engine is not even loaded.
            outer.offer(np.where(model.sense * model.costs < 0, model.upper, model.lower))
            run_engine("scip", outer, replace(self.settings, effort=1))
            if outer.values is None:
                return
            values[columns] = outer.values
        self.state.offer(values)
