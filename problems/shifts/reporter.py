"""The running search, in terms of rosters and their costs."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitalshrink import Context, Lifted, Model, Refuted, Verdict, find_violation
from orbitalshrink.toolbox import Floats, lp_optimum, tolerances

from .layouts import Layout
from .staffing import Roster, Staffing


class Reporter:
    """Hands rosters and bounds to the `context`. Costs are the staffing's: minimised, whatever the model's sense is."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout = layout
        self.staffing = layout.staffing
        self.context = context
        self._sense = context.shrinking.model.sense

    @property
    def over(self) -> bool:
        return self.context.over

    @property
    def incumbent_cost(self) -> float:
        """Other searches of the model included. Infinite while there is no solution."""
        objective = self.context.incumbent
        return math.inf if objective is None else self._sense * objective

    def rules_out(self, bound: float) -> bool:
        """Whether no roster that costs at least `bound` can beat the incumbent."""
        incumbent = self.incumbent_cost
        if incumbent == math.inf:
            return bound == math.inf
        # Costs are multiples of the step only without the offset.
        offset, step = self.staffing.outer.offset, self.context.objective_step
        least = tolerances.round_up(bound - offset, step, tolerances.DUAL_ERROR, offset)
        best = incumbent - offset
        least_gain = step / 2 if step else tolerances.OPTIMALITY * abs(best)
        return least >= best - least_gain

    def offer_bound(self, cost: float) -> None:
        if cost > -math.inf:
            self.context.offer_bound(self._sense * cost)

    def offer(self, roster: Roster) -> float:
        """Returns its cost, which is infinite if it breaks a linking row."""
        verdict = self.lifted(roster)
        if not isinstance(verdict, Lifted):
            return math.inf
        values = np.asarray(verdict.values)
        self.context.offer(values)
        return self._sense * self.context.shrinking.model.objective(values)

    def lifted(self, roster: Roster) -> Verdict:
        """The model's values for a roster."""
        verdict = _completion(self.staffing, roster, self.context)
        if not isinstance(verdict, Lifted):
            return verdict
        return Lifted(self.layout.values(roster, np.asarray(verdict.values)))

    def delegate(self, model: Model, solution: Callable[[Floats], tuple[Roster, Floats]], engine: str) -> None:
        """Have an engine solve another model of the staffing, whose values `solution` takes apart."""
        sense = self._sense
        signed = replace(model, costs=sense * model.costs, offset=sense * model.offset, maximize=sense < 0)
        self.context.delegate(signed, lambda values: self.layout.values(*solution(values)), engine)


def _completion(staffing: Staffing, roster: Roster, context: Context) -> Verdict:
    """The best values of the outer columns beside these shifts. Mostly the LP's are whole."""
    left = staffing.after(roster)
    if not left.columns:
        return Refuted() if find_violation(left, np.zeros(0)) else Lifted(np.zeros(0))
    relaxed = lp_optimum(left, context.deadline)
    if relaxed is not None and find_violation(left, relaxed.values) is None:
        return Lifted(relaxed.values)
    return context.decide(left)
