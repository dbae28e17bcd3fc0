"""The branching rule: try several fractional sums, and keep the one whose children gain most.

The LP has wide plateaus, so most branches gain nothing on one side. A few gain on both, and they are found by trial.
"""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Bools, Floats

from .branch_and_price import WHOLE, Node, NodeSolver
from .reporter import Reporter


@dataclass(frozen=True)
class BranchingSettings:
    trials: int = 8  # The most sums that are tried at one node.
    clear_gain: float = 0.1  # A sum whose children both gain this share of the gap ends the trials.
    no_gain: float = 1e-3  # A child that gains less is on its parent's plateau.
    pseudocost_weight: float = 10.0  # How many ranks a sum moves up for each unit that it has gained before.
    pseudocost_decay: float = 0.5  # What a trial without gain leaves of that.
    barely_fractional: float = 0.01  # Sums this close to an integer are tried last,
    last_priority: float = -10.0  # with this priority, which is below that of any rank.


SETTINGS = BranchingSettings()


class StrongBranching:
    """A whole sum is at most the floor of a fractional value or at least its ceiling, so no roster is lost."""

    def __init__(self, solver: NodeSolver, reporter: Reporter) -> None:
        self._solver = solver
        self._reporter = reporter
        self._sums = solver.sums
        self._pseudocosts = np.zeros(len(solver.sums.ranks))  # What each sum has lately gained on its weaker side.

    def children(self, node: Node) -> list[Node] | None:
        if node.solution is None:
            return None
        values = self._sums.at(node.solution)
        fractionality = np.abs(values - np.rint(values))
        priorities = self._priorities(fractionality)
        is_candidate = fractionality > WHOLE
        incumbent = self._reporter.incumbent_cost
        best, best_score = None, -math.inf
        for _ in range(SETTINGS.trials):
            if not is_candidate.any() or (best is not None and self._reporter.over):
                break
            number = int(np.where(is_candidate, priorities, -np.inf).argmax())
            is_candidate[number] = False
            down, up = self._solver.split(node, number, values[number])

            gains = [self._gain(node, child, incumbent) for child in (down, up)]
            for child, gain in zip((down, up), gains, strict=True):
                if gain < SETTINGS.no_gain:
                    is_candidate &= self._cut_off(child, values)
            weaker_gain = min(gains)
            if math.isfinite(weaker_gain):
                self._pseudocosts[number] = max(SETTINGS.pseudocost_decay * self._pseudocosts[number], weaker_gain)

            score = math.prod(gain + SETTINGS.no_gain for gain in gains)
            if best is None or score > best_score:
                best, best_score = [up, down], score
            if weaker_gain >= SETTINGS.clear_gain * (incumbent - node.bound):
                break
        return best

    def _priorities(self, fractionality: Floats) -> Floats:
        """Broad sums and those that have gained before go first; among them, the most fractional."""
        merit = SETTINGS.pseudocost_weight * self._pseudocosts - self._sums.ranks
        return fractionality + np.where(fractionality > SETTINGS.barely_fractional, merit, SETTINGS.last_priority)

    def _gain(self, parent: Node, child: Node, incumbent: float) -> float:
        """A child that is ruled out has closed the whole gap."""
        if self._solver.rules_out(child):
            return incumbent - parent.bound
        return min(child.bound, incumbent) - parent.bound

    def _cut_off(self, child: Node, parent_values: Floats) -> Bools | bool:
        """For each sum, whether both its branches would cut off the solution of a child that has gained nothing.

        A branch that keeps this solution cannot gain anything either.
        """
        if child.solution is None:
            return True
        above_floor = self._sums.at(child.solution) - np.floor(parent_values)
        return np.asarray((above_floor > WHOLE) & (above_floor < 1 - WHOLE))
